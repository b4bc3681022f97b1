/* Following a path from its first solution to its end, with steps that shrink and grow. */
#include "path.h"
#include "progress.h"

#include <math.h>
#include <string.h>

/* A step that takes no more Newton iterations than this lets the next one double. */
enum { EASY_ITERATIONS = 4 };
/* To locate a bifurcation, steps are shortened down to this share of the first. */
static const double LEAST_SHARE = 1.0 / 16;

/* Says where a solve has failed. */
static brio_result explain(const Path *path, brio_result result, const char *advice)
{
    if (result != BRIO_SOLVE_FAILED)
        return result;
    return brio_solve_failed(path->problem, "Newton failed at %s = %g: %s%s", path->parameter,
                             path_parameter(path), advice, path->problem->message(path->problem));
}

static brio_result test_stop(const Path *path, bool *holds)
{
    brio_discrete *problem = path->problem;
    double value = 0;
    if (path->stop) {
        BRIO_TRY(problem->observe(problem));
        BRIO_TRY(problem->value(problem, path->stop, &value));
    }
    *holds = value != 0;
    return BRIO_SUCCESS;
}

/* A path that steps to an end knows how far it has come. */
static void show_progress(Path *path)
{
    const brio_overview *now = path->problem->overview(path->problem);
    g_autofree char *text =
        g_strdup_printf("step %.0f: %s = %.8g, %lld unknowns", path->now.steps_taken, path->parameter,
                        path_parameter(path), (long long)now->unknown_count);
    if (path->first_seconds == 0) {
        path->first_seconds = now->seconds;
        path->first_target = path->now.target;
    }
    const double share = (path->now.target - path->first_target) / (path->to - path->first_target);
    if (path->method != BY_ARC_LENGTH && isfinite(share))
        show_share(path->problem, (Outset){0, path->first_seconds}, share, text);
    else
        brio_show_progress(path->problem, "%s", text);
}

/* The run does not stop or write a checkpoint at a state that `is_within` a step. */
static brio_result accept(Path *path, bool is_within)
{
    brio_discrete *problem = path->problem;
    bool stops = false;
    BRIO_TRY(path_report_fold(path));
    BRIO_TRY(test_stop(path, &stops));
    if (stops)
        path->now.is_finished = true;
    path->accepted = path->now;
    show_progress(path);
    return problem->accept(problem, path->now.is_finished != 0 || is_within);
}

/* Accepts a point within the step whose end has the progress `far`. */
static brio_result accept_crossing(Path *path, const Crossing *crossing, const Progress *far)
{
    brio_discrete *problem = path->problem;
    problem->restore(problem, crossing->state);
    path->now = path->accepted;
    path->now.steps_taken = far->steps_taken;
    if (far->point.kind == NO_POINT)
        path->now.slope = far->slope;
    BRIO_TRY(problem->value(problem, path->control ? path->control : path->parameter, &path->now.target));
    BRIO_TRY(path_note_crossing(path, crossing));
    return accept(path, !path_is_at_switch(path));
}

/* A step ends on a branch point if the path turns there. */
static brio_result accept_end(Path *path)
{
    if (path->now.point.kind == BRANCH)
        BRIO_TRY(path_note_crossing(
            path, &(Crossing){.landmark = path->now.point, .parameter = path_parameter(path)}));
    return accept(path, false);
}

/* Accepts the points within a step and then its end, unless the path ends or leaves at one of them. */
static brio_result accept_step(Path *path)
{
    brio_discrete *problem = path->problem;
    if (path->crossings->len == 0)
        return accept_end(path);
    Progress far = path->now;
    g_auto(Excursion) excursion = excursion_begin(problem);
    for (guint i = 0; i < path->crossings->len; i++) {
        BRIO_TRY(accept_crossing(path, &g_array_index(path->crossings, Crossing, i), &far));
        if (path->now.is_finished != 0 || path_is_at_switch(path))
            return BRIO_SUCCESS;
    }
    far.counts[BRANCH] = path->now.counts[BRANCH];
    far.counts[HOPF] = path->now.counts[HOPF];
    path->now = far;
    problem->restore(problem, excursion.snapshot);
    return accept_end(path);
}

static brio_result try_step(Path *path, double distance)
{
    brio_discrete *problem = path->problem;
    const bool follows_arc = path->method == BY_ARC_LENGTH;
    path_depart(path);
    BRIO_TRY(follows_arc ? path_step_along_arc(path, distance) : path_step_to_target(path, distance));
    const double most = path->most_step * (follows_arc ? sqrt(2) : 1);
    const double growth = problem->overview(problem)->iterations <= EASY_ITERATIONS ? 2 : 1;
    path->now.next_step = fmin(distance * growth, fmax(most, distance));
    path->now.steps_taken++;
    if (path->method == BY_CONTROL)
        BRIO_TRY(path_find_control_fold(path));
    return path_find_crossings(path, distance / 2 >= fmax(path->least_step, LEAST_SHARE * fabs(path->step)));
}

static brio_result take_step(Path *path)
{
    double distance = path->now.next_step;
    BRIO_TRY(path_watch(path));
    while (true) {
        const brio_result result = try_step(path, distance);
        if (result == BRIO_SUCCESS)
            break;
        distance /= 2;
        const char *advice = "the path may have a fold here, which \"method = arc-length\" would follow; ";
        if (result != BRIO_SOLVE_FAILED || distance < path->least_step)
            return explain(path, result, path->method == BY_PARAMETER ? advice : "");
        BRIO_TRY(path_go_back(path));
    }
    const bool has_crossings = path->crossings->len > 0;
    BRIO_TRY(accept_step(path));
    return has_crossings ? path_go_back(path) : BRIO_SUCCESS;
}

static brio_result switch_branch(Path *path)
{
    const double parameter = path_parameter(path);
    const brio_result result = path_switch(path);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(path->problem, "the path cannot switch to the branch at %s = %g: %s",
                                 path->parameter, parameter, path->problem->message(path->problem));
    BRIO_TRY(result);
    path->now.steps_taken++;
    return accept(path, false);
}

static brio_result solve_first(Path *path)
{
    brio_discrete *problem = path->problem;
    BRIO_TRY(
        explain(path, path_correct(path, BY_PARAMETER, problem->overview(problem)->first_adaptations), ""));
    BRIO_TRY(problem->value(problem, path->control ? path->control : path->parameter, &path->now.target));
    path->now.is_finished = path->now.target == path->to && path->method != BY_ARC_LENGTH;
    path->now.next_step = fabs(path->step);
    if (path->method == BY_ARC_LENGTH) {
        double cosine = 0;
        path->now.slope = path->step > 0 && path->to < path->now.target ? -1 : copysign(1, path->step);
        BRIO_TRY(explain(path, path_find_tangent(path, &cosine), ""));
        path->now.next_step /= fabs(path->now.slope);
    }
    if (path->method == BY_CONTROL)
        BRIO_TRY(path_find_heading(path));
    return accept(path, false);
}

/* Changes the parameters of "then", and solves once more. */
static brio_result solve_last(Path *path)
{
    brio_discrete *problem = path->problem;
    bool has_changed = false;
    const char *key = NULL;
    for (int i = 0; (key = brio_option_member(path->context, "then", i)); i++) {
        double before = 0;
        const double after = brio_option_number(path->context, key);
        BRIO_TRY(problem->value(problem, key + strlen("then "), &before));
        if (after != before)
            BRIO_TRY(explain(path, problem->set_parameter(problem, key + strlen("then "), after), ""));
        has_changed |= after != before;
    }
    if (!has_changed)
        return BRIO_SUCCESS;
    path->now.point = (Landmark){0};
    const Method method = path->control ? BY_CONTROL : BY_PARAMETER;
    BRIO_TRY(explain(path, path_correct(path, method, problem->overview(problem)->adaptations), ""));
    return accept(path, false);
}

/* A path that had ended goes on after a restart, if what ended it has been moved. */
static brio_result reconsider_end(Path *path)
{
    const double reached = path->method == BY_ARC_LENGTH ? path_parameter(path) : path->now.target;
    bool has_stopped = false;
    BRIO_TRY(test_stop(path, &has_stopped));
    has_stopped |= path->stop && brio_option_member(path->context, "then", 0);
    has_stopped |= path->stops_at[(int)path->now.point.kind] && !path_is_at_switch(path);
    if (reached != path->to && !has_stopped && !(path->stops_at[FOLD] && path->now.counts[FOLD] > 0))
        path->now.is_finished = false;
    return BRIO_SUCCESS;
}

/* After a restart with another parameter, control or method, the old tangent and steps mean nothing. A new
 * path starts from the checkpoint's solution. */
static brio_result start_new_path(Path *path)
{
    brio_discrete *problem = path->problem;
    const Progress old = path->now;
    path->now = (Progress){0};
    if (!problem->has_changed(problem, "parameter")) {
        path->now.counts[FOLD] = path->stops_at[FOLD] ? 0 : old.counts[FOLD];
        path->now.counts[BRANCH] = old.counts[BRANCH];
        path->now.counts[HOPF] = old.counts[HOPF];
        path->now.last_fold = old.last_fold;
    } else if (old.counts[FOLD] > 0) {
        problem->add_summary(problem, "fold", NAN);
    }
    BRIO_TRY(path_forget_points(path, &old));
    brio_vector *zero = problem->new_vector(problem, BRIO_ALL_DOFS);
    problem->copy(problem, path->tangent, zero);
    problem->free_vector(problem, zero);
    return solve_first(path);
}

static brio_result take_up(Path *path)
{
    brio_discrete *problem = path->problem;
    if (problem->has_changed(problem, "parameter"))
        return start_new_path(path);
    /* A checkpoint of release 1.0 does not say what its state is. */
    if (path->now.counts[FOLD] > 0 && path->now.last_fold == path_parameter(path))
        path->now.point = path_fold_landmark(path);
    if (path->now.is_finished != 0)
        BRIO_TRY(reconsider_end(path));
    if (path->now.is_finished != 0 || !problem->has_changed(problem, NULL))
        return BRIO_SUCCESS;
    if (problem->has_changed(problem, "control") || problem->has_changed(problem, "method"))
        return start_new_path(path);
    const double most = fmax(path->most_step, fabs(path->step));
    path->now.next_step = fmin(path->now.next_step, most * (path->method == BY_ARC_LENGTH ? sqrt(2) : 1));
    return BRIO_SUCCESS;
}

/* Returns whether a checkpoint has given the variables. */
static bool begin(Path *path, brio_discrete *problem)
{
    path->problem = problem;
    path->tangent = problem->keep(problem, "tangent");
    path->anchor = problem->new_vector(problem, BRIO_UNKNOWNS);
    path->scratch[0] = problem->new_vector(problem, BRIO_UNKNOWNS);
    path->scratch[1] = problem->new_vector(problem, BRIO_UNKNOWNS);
    path->now = (Progress){0};
    problem->variable(problem, "next-step", &path->now.next_step);
    problem->variable(problem, "slope", &path->now.slope);
    problem->variable(problem, "target", &path->now.target);
    problem->variable(problem, "last-fold", &path->now.last_fold);
    problem->variable(problem, "fold-count", &path->now.counts[FOLD]);
    problem->variable(problem, "branch-count", &path->now.counts[BRANCH]);
    problem->variable(problem, "hopf-count", &path->now.counts[HOPF]);
    problem->variable(problem, "heading", &path->now.heading);
    landmark_keep(&path->now.point, problem);
    problem->variable(problem, "is-finished", &path->now.is_finished);
    /* A method has only one of these two, and a checkpoint has one name for them. */
    problem->variable(problem, "weight",
                      path->method == BY_ARC_LENGTH ? &path->now.weight : &path->now.parameter_scale);
    return problem->variable(problem, "steps-taken", &path->now.steps_taken);
}

static brio_result follow(Path *path, brio_discrete *problem)
{
    const bool is_restart = begin(path, problem);
    path->accepted = path->now;
    BRIO_TRY(is_restart ? take_up(path) : solve_first(path));
    path->accepted = path->now;
    BRIO_TRY(path_report_fold(path));
    while (path->now.is_finished == 0 && path->now.steps_taken < path->most_steps)
        BRIO_TRY(path_is_at_switch(path) ? switch_branch(path) : take_step(path));

    if (path->now.is_finished == 0 && !isnan(path->to))
        return brio_solve_failed(
            problem,
            "the path has not reached %g in %.0f steps. Raise \"max-steps\" or \"max-step\", "
            "or give a \"stop\".",
            path->to, path->most_steps);
    if (path->now.is_finished == 0)
        brio_announce(problem, "the path ends at \"max-steps\"");
    brio_announce(problem, "reached %s = %.8g in %.0f step%s", path->parameter, path_parameter(path),
                  path->now.steps_taken, plural(path->now.steps_taken));
    if (path->now.counts[BRANCH] < path->switch_number)
        brio_warn(path->context, "switch", "the path has met %.0f branch point%s, so it has not switched.",
                  path->now.counts[BRANCH], plural(path->now.counts[BRANCH]));
    return solve_last(path);
}

/* Counts the sections [eigen], and returns whether any has growths. */
static bool find_sections(Path *path, brio_discrete *problem)
{
    bool has_growths = false;
    void *self = NULL;
    const SpectrumService *service = NULL;
    path->section_count = 0;
    while ((service = problem->find_study(problem, SPECTRUM_SERVICE, path->section_count, &self))) {
        has_growths |= !service->parameter(self);
        path->section_count++;
    }
    return has_growths;
}

brio_result path_follow(void *self, brio_discrete *problem)
{
    Path *path = self;
    const bool has_growths = find_sections(path, problem);
    if (!has_growths && (path->stops_at[BRANCH] || path->stops_at[HOPF] || path->switch_number > 0)) {
        brio_fail(
            path->context, path->switch_number > 0 ? "switch" : "stop-at",
            "branch points and Hopf points are found from the growths of modes. Add an [eigen] that has no "
            "\"parameter\".");
        return BRIO_BAD_INPUT;
    }
    path->section_count = has_growths ? path->section_count : 0;
    path->sights = g_new0(Sight, path->section_count + 1);
    path->crossings = g_array_new(FALSE, FALSE, sizeof(Crossing));
    path->previous = has_growths ? problem->keep(problem, "previous") : NULL;
    path->mesh_mark = has_growths ? problem->new_vector(problem, BRIO_ALL_DOFS) : NULL;
    const brio_result result = follow(path, problem);
    for (int section = 0; section < path->section_count; section++)
        sight_clear(&path->sights[section]);
    path_clear_crossings(path);
    g_clear_pointer(&path->crossings, g_array_unref);
    g_clear_pointer(&path->sights, g_free);
    return result;
}
