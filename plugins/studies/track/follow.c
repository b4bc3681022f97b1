/* Following a curve from the point where the last study stopped, with steps that shrink and grow. */
#include "curve.h"

#include <math.h>

static brio_result explain(const Curve *curve, brio_result result)
{
    brio_discrete *problem = curve->problem;
    if (result != BRIO_SOLVE_FAILED)
        return result;
    g_autofree char *cause = g_strdup(problem->message(problem));
    double values[2] = {0};
    BRIO_TRY(problem->reject(problem));
    for (int j = FIRST; j <= SECOND; j++)
        BRIO_TRY(problem->value(problem, curve->parameters[j], &values[j]));
    return brio_solve_failed(problem,
                             "[track] has lost the %s after %s = %g, %s = %g: %s Its curve may end there, or "
                             "meet another. End it sooner with \"to\" or \"stop\".",
                             landmark_name(&curve->now.point), curve->parameters[SECOND], values[SECOND],
                             curve->parameters[FIRST], values[FIRST], cause);
}

static brio_result test_stop(const Curve *curve, bool *holds)
{
    brio_discrete *problem = curve->problem;
    double value = 0;
    if (curve->stop) {
        BRIO_TRY(problem->observe(problem));
        BRIO_TRY(problem->value(problem, curve->stop, &value));
    }
    *holds = value != 0;
    return BRIO_SUCCESS;
}

static brio_result accept(Curve *curve)
{
    brio_discrete *problem = curve->problem;
    const double *x = curve->point->x.at;
    bool stops = false;
    if (point_slack(curve->point) > POINT_MOST_SLACK)
        brio_warn(
            curve->context, "parameter",
            "from %s = %g on the two branches do not meet, since this parameter breaks their symmetry. The "
            "curve is that of a problem without the imperfection. Follow the fold that is left instead.",
            curve->parameters[SECOND], x[SECOND]);
    BRIO_TRY(curve_record(curve));
    BRIO_TRY(test_stop(curve, &stops));
    if (stops)
        curve->now.is_finished = true;
    curve->accepted = curve->now;
    brio_show_progress(problem, "%s, step %.0f: %s = %.8g, %s = %.8g", landmark_name(&curve->now.point),
                       curve->now.steps_taken, curve->parameters[SECOND], x[SECOND], curve->parameters[FIRST],
                       x[FIRST]);
    return problem->accept(problem, curve->now.is_finished != 0);
}

/* A Hopf point of a real problem ends where its frequency reaches 0. Beyond that the curve is its own mirror.
 */
static brio_result check_frequency(const Curve *curve)
{
    const Landmark *point = &curve->now.point;
    if (point->kind == HOPF && curve->point->owner == curve->problem && point->frequency < 1e-3 * point->rate)
        return brio_solve_failed(curve->problem, "its frequency goes to 0.");
    return BRIO_SUCCESS;
}

static brio_result take_step(Curve *curve)
{
    double distance = curve->now.next_step;
    double growth = 2;
    while (true) {
        brio_result result = curve_step(curve, &distance);
        if (result == BRIO_SUCCESS)
            result = check_frequency(curve);
        if (result == BRIO_SUCCESS)
            break;
        distance /= 2;
        growth = 1;
        if (result != BRIO_SOLVE_FAILED || distance < curve->least_step / fabs(curve->step))
            return explain(curve, result);
        BRIO_TRY(curve->problem->reject(curve->problem));
    }
    curve->now.next_step = growth * distance;
    curve->now.steps_taken++;
    return accept(curve);
}

/* What the study before this one has ended on. */
static Landmark find_start(const Curve *curve)
{
    brio_discrete *problem = curve->problem;
    Landmark start = {0};
    void *other = NULL;
    const LandmarkService *service = NULL;
    for (int i = 0; (service = problem->find_study(problem, LANDMARK_SERVICE, i, &other)) && other != curve;
         i++)
        start = service->last(other);
    return start;
}

static brio_result start(Curve *curve, Landmark point)
{
    brio_discrete *problem = curve->problem;
    double value = 0;
    if (point.kind == NO_POINT)
        return brio_solve_failed(
            problem, "[track] has no point to follow, since [continuation] has not ended on one. Give "
                     "that \"stop-at\", and a \"to\" that lies beyond the point.");
    if (curve->stops_at[CUSP] && !curve->stops_at[MINIMUM] && point.kind != FOLD) {
        brio_fail(curve->context, "stop-at", "only a fold's curve has cusps, and this is a %s.",
                  landmark_name(&point));
        return BRIO_BAD_INPUT;
    }
    curve->stops_at[CUSP] &= point.kind == FOLD;
    g_auto(Scratch) zero = scratch_new(problem, BRIO_ALL_DOFS);
    problem->copy(problem, curve->velocity, zero.vector);
    BRIO_TRY(problem->value(problem, curve->parameters[SECOND], &value));
    curve->now = (Progress){.point = point, .is_finished = value == curve->to};
    curve->now.slopes[SECOND] = curve->step > 0 && curve->to < value ? -1 : copysign(1, curve->step);
    BRIO_TRY(explain(curve, curve_settle(curve, true)));
    curve->now.next_step = fabs(curve->step / curve->now.slopes[SECOND]);
    return accept(curve);
}

/* A curve that had ended goes on after a restart, if what ended it has been moved. */
static brio_result take_up(Curve *curve)
{
    brio_discrete *problem = curve->problem;
    double value = 0;
    bool has_stopped = false;
    if (problem->has_changed(problem, "parameter"))
        return start(curve, curve->now.point);
    curve->stops_at[CUSP] &= curve->now.point.kind == FOLD;
    curve_keep_rows(curve, (int)curve->now.steps_taken + 1);
    BRIO_TRY(problem->value(problem, curve->parameters[SECOND], &value));
    BRIO_TRY(test_stop(curve, &has_stopped));
    has_stopped |= curve->now.met != 0 && curve->stops_at[(int)curve->now.met - 1];
    if (value != curve->to && !has_stopped)
        curve->now.is_finished = false;
    curve->accepted = curve->now;
    return BRIO_SUCCESS;
}

/* Returns whether a checkpoint has given the variables. */
static bool begin(Curve *curve, brio_discrete *problem)
{
    curve->problem = problem;
    curve->velocity = problem->keep(problem, "track-velocity");
    curve->rows = g_ptr_array_new_with_free_func(g_free);
    curve->now = curve->accepted = (Progress){0};
    problem->variable(problem, "next-step", &curve->now.next_step);
    problem->variable(problem, "is-finished", &curve->now.is_finished);
    problem->variable(problem, "met", &curve->now.met);
    problem->variable(problem, "first-slope", &curve->now.slopes[FIRST]);
    problem->variable(problem, "second-slope", &curve->now.slopes[SECOND]);
    problem->variable(problem, "frequency-slope", &curve->now.slopes[FREQUENCY]);
    landmark_keep(&curve->now.point, problem);
    return problem->variable(problem, "steps-taken", &curve->now.steps_taken);
}

static brio_result conclude(const Curve *curve)
{
    brio_discrete *problem = curve->problem;
    const double *x = curve->rows->pdata[(int)curve->now.steps_taken];
    if (curve->now.is_finished == 0 && !isnan(curve->to))
        return brio_solve_failed(
            problem,
            "[track] has not reached %s = %g in %.0f steps, and is at %g. Raise \"max-steps\" "
            "or \"max-step\"; or if the curve has turned back, give \"stop-at\" or \"stop\".",
            curve->parameters[SECOND], curve->to, curve->most_steps, x[SECOND]);
    const char *goal = curve->now.met != 0 ? curve_goal_words[(int)curve->now.met - 1] : NULL;
    brio_announce(problem, "%s at %s = %.10g, %s = %.10g, after %.0f step%s",
                  goal ? goal : landmark_name(&curve->now.point), curve->parameters[SECOND], x[SECOND],
                  curve->parameters[FIRST], x[FIRST], curve->now.steps_taken, plural(curve->now.steps_taken));
    if (!goal && (curve->stops_at[MINIMUM] || curve->stops_at[CUSP]))
        brio_warn(
            curve->context, "stop-at",
            "the curve has ended at %s = %g before it met one, so the results are of its end. Move \"to\" "
            "further, or to the other side.",
            curve->parameters[SECOND], x[SECOND]);
    return BRIO_SUCCESS;
}

brio_result curve_follow(void *self, brio_discrete *problem)
{
    Curve *curve = self;
    brio_result result = begin(curve, problem) ? take_up(curve) : start(curve, find_start(curve));
    while (result == BRIO_SUCCESS && curve->now.is_finished == 0 &&
           curve->now.steps_taken < curve->most_steps)
        result = take_step(curve);
    const brio_result written = curve->accepted.point.kind == NO_POINT ? BRIO_SUCCESS : curve_write(curve);
    if (result == BRIO_SUCCESS)
        result = written == BRIO_SUCCESS ? conclude(curve) : written;
    g_clear_pointer(&curve->point, point_free);
    g_clear_pointer(&curve->rows, g_ptr_array_unref);
    return result;
}
