/* Following a path from its first solution to its end, with steps that shrink and grow. */
#include "path.h"

#include <math.h>
#include <string.h>

/* A step that takes no more Newton iterations than this lets the next one double. */
enum { EASY_ITERATIONS = 4 };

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
    double value = 0;
    if (path->stop)
        BRIO_TRY(path->problem->value(path->problem, path->stop, &value));
    *holds = value != 0;
    return BRIO_SUCCESS;
}

static brio_result accept(Path *path)
{
    brio_discrete *problem = path->problem;
    bool stops = false;
    BRIO_TRY(test_stop(path, &stops));
    if (stops)
        path->now.is_finished = true;
    if (path->now.fold_count > 0)
        problem->add_summary(problem, "fold", path->now.last_fold);
    path->accepted = path->now;
    brio_show_progress(problem, "step %.0f: %s = %.8g, %lld unknowns", path->now.steps_taken, path->parameter,
                       path_parameter(path), (long long)problem->overview(problem)->unknown_count);
    return problem->accept(problem, path->now.is_finished != 0);
}

static brio_result take_step(Path *path)
{
    brio_discrete *problem = path->problem;
    const bool follows_arc = path->method == BY_ARC_LENGTH;
    double distance = path->now.next_step;
    while (true) {
        const brio_result result =
            follows_arc ? path_step_along_arc(path, distance) : path_step_to_target(path, distance);
        if (result == BRIO_SUCCESS)
            break;
        distance /= 2;
        const char *advice = "the path may have a fold here, which \"method = arc-length\" would follow; ";
        if (result != BRIO_SOLVE_FAILED || distance < path->least_step)
            return explain(path, result, path->method == BY_PARAMETER ? advice : "");
        BRIO_TRY(path_go_back(path));
    }
    const double most = path->most_step * (follows_arc ? sqrt(2) : 1);
    const double growth = problem->overview(problem)->iterations <= EASY_ITERATIONS ? 2 : 1;
    path->now.next_step = fmin(distance * growth, fmax(most, distance));
    path->now.steps_taken++;
    return accept(path);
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
    return accept(path);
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
    const Method method = path->control ? BY_CONTROL : BY_PARAMETER;
    BRIO_TRY(explain(path, path_correct(path, method, problem->overview(problem)->adaptations), ""));
    return accept(path);
}

/* A path that had ended goes on after a restart, if what ended it has been moved. */
static brio_result reconsider_end(Path *path)
{
    const double reached = path->method == BY_ARC_LENGTH ? path_parameter(path) : path->now.target;
    bool has_stopped = false;
    BRIO_TRY(test_stop(path, &has_stopped));
    has_stopped |= path->stop && brio_option_member(path->context, "then", 0);
    if (reached != path->to && !has_stopped && !(path->stops_at_fold && path->now.fold_count > 0))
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
        path->now.fold_count = path->stops_at_fold ? 0 : old.fold_count;
        path->now.last_fold = old.last_fold;
    } else if (old.fold_count > 0) {
        problem->add_summary(problem, "fold", NAN);
    }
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
    problem->variable(problem, "fold-count", &path->now.fold_count);
    problem->variable(problem, "is-finished", &path->now.is_finished);
    /* A method has only one of these two, and a checkpoint has one name for them. */
    problem->variable(problem, "weight",
                      path->method == BY_ARC_LENGTH ? &path->now.weight : &path->now.parameter_scale);
    return problem->variable(problem, "steps-taken", &path->now.steps_taken);
}

brio_result path_follow(void *self, brio_discrete *problem)
{
    Path *path = self;
    BRIO_TRY(begin(path, problem) ? take_up(path) : solve_first(path));
    path->accepted = path->now;
    if (path->now.fold_count > 0)
        problem->add_summary(problem, "fold", path->now.last_fold);
    while (path->now.is_finished == 0 && path->now.steps_taken < path->most_steps)
        BRIO_TRY(take_step(path));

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
    return solve_last(path);
}
