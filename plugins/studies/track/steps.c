/* Pseudo-arc-length steps in the coordinates of a critical point, and the locating of minima and cusps. */
#include "curve.h"

#include <math.h>

enum { MOST_GOAL_ITERATIONS = 25 };
/* A goal is found when it is known to this share of the step. */
static const double GOAL_TOLERANCE = 1e-6;
/* A step is taken again, shorter, if the cosine between its two tangents or its two modes is below this. */
static const double LEAST_COSINE = 0.8;
/* The first parameter's scale is at least this share of its value. */
static const double LEAST_SCALE = 0.05;
/* And a step changes it by at most so many of those. */
static const double MOST_SCALES = 4;
/* A slope in scaled coordinates below this is rounding. */
static const double FLAT = 1e-7;

/* Renews the slopes and the tangent at the present point. */
static brio_result turn(Curve *curve)
{
    Point *point = curve->point;
    point->is_free[SECOND] = true;
    BRIO_TRY(point_differentiate(point, true));
    BRIO_TRY(point_find_tangent(point, &curve->tangent));

    g_autofree Complex *velocity = vector_new(point->unknown_count);
    g_auto(Scratch) unknowns = scratch_new(curve->problem, BRIO_UNKNOWNS);
    for (int j = 0; j < AMPLITUDE + point->count; j++)
        vector_add(point->unknown_count, curve->tangent.at[j] * point->scales.at[j], point->drifts[j],
                   velocity);
    vector_put(curve->problem, 1, velocity, unknowns.vector);
    curve->problem->copy(curve->problem, curve->velocity, unknowns.vector);
    for (int j = 0; j < AMPLITUDE; j++)
        curve->now.slopes[j] = curve->tangent.at[j] * point->scales.at[j];
    curve->now.point = point->landmark;
    return BRIO_SUCCESS;
}

/* The state keeps the tangent in its own units. */
static void recall_tangent(Curve *curve)
{
    const Point *point = curve->point;
    g_autofree Complex *velocity = vector_new(point->unknown_count);
    g_auto(Scratch) unknowns = scratch_new(curve->problem, BRIO_UNKNOWNS);
    curve->problem->copy(curve->problem, unknowns.vector, curve->velocity);
    vector_take(curve->problem, 1, unknowns.vector, velocity);
    curve->tangent = (Coordinates){0};
    for (int j = 0; j < AMPLITUDE; j++)
        curve->tangent.at[j] = curve->now.slopes[j];
    for (int k = 0; point->holds_amplitudes && k < point->count; k++)
        curve->tangent.at[AMPLITUDE + k] = creal(vector_dot(point->order, point->rows[k], velocity));
    for (int j = 0; j < COORDINATES; j++)
        curve->tangent.at[j] /= point->scales.at[j];
    const double length = sqrt(coordinates_dot(&curve->tangent, &curve->tangent));
    for (int j = 0; j < COORDINATES; j++)
        curve->tangent.at[j] /= length;
}

/* The point is made afresh from the state for each step, so that a restart takes the same ones. */
static brio_result make_point(Curve *curve)
{
    g_clear_pointer(&curve->point, point_free);
    BRIO_TRY(point_new(curve->problem, curve->parameters[FIRST], curve->parameters[SECOND], curve->now.point,
                       NULL, &curve->point));
    Point *point = curve->point;
    point->scales.at[FIRST] = fmax(point->landmark.span, LEAST_SCALE * fabs(point->x.at[FIRST]));
    point->scales.at[SECOND] = fabs(curve->step);
    point->is_free[SECOND] = true;
    recall_tangent(curve);
    return BRIO_SUCCESS;
}

brio_result curve_settle(Curve *curve, bool is_first)
{
    BRIO_TRY(make_point(curve));
    curve->point->is_free[SECOND] = !is_first;
    BRIO_TRY(point_solve(curve->point, is_first ? NULL : &curve->tangent));
    return turn(curve);
}

/* Goes along the tangent, and back to the curve across it. Stores the lesser of the two cosines. */
static brio_result go_along(Curve *curve, double distance, double *cosine)
{
    Point *point = curve->point;
    const Coordinates before = curve->tangent;
    BRIO_TRY(point_move(point, point_ahead(point, distance, &before)));
    BRIO_TRY(point_solve(point, &before));
    const double mode_cosine = point_mode_cosine(point);
    BRIO_TRY(turn(curve));
    *cosine = fmin(mode_cosine, coordinates_dot(&before, &curve->tangent));
    return BRIO_SUCCESS;
}

static brio_result adapt(Curve *curve)
{
    brio_discrete *problem = curve->problem;
    bool changed = true;
    for (int level = 0; changed && level < problem->overview(problem)->adaptations; level++) {
        BRIO_TRY(problem->adapt(problem, &changed));
        if (changed)
            BRIO_TRY(curve_settle(curve, false));
    }
    return BRIO_SUCCESS;
}

/* A number that rises through 0 at a goal, from the slopes of the parameters. At a cusp both turn back. */
static double test_goal(const Curve *curve, Goal goal, const double *slopes)
{
    const double *scales = curve->point->scales.at;
    if (goal == MINIMUM)
        return slopes[FIRST] / scales[FIRST];
    const double first = curve->accepted.slopes[FIRST] / scales[FIRST];
    const double second = curve->accepted.slopes[SECOND] / scales[SECOND];
    return -(first * slopes[FIRST] / scales[FIRST] + second * slopes[SECOND] / scales[SECOND]) /
           hypot(first, second);
}

/* By false position, in its Illinois form, each time along the newest tangent. */
static brio_result locate(Curve *curve, Goal goal, double distance)
{
    double other = -distance; /* from the present point */
    double other_test = test_goal(curve, goal, curve->accepted.slopes);
    double test = test_goal(curve, goal, curve->now.slopes);
    for (int iteration = 0; iteration < MOST_GOAL_ITERATIONS; iteration++) {
        const double change = other * test / (test - other_test);
        const double last_test = test;
        double cosine = 0;
        if (fabs(change) <= GOAL_TOLERANCE * distance || (iteration > 3 && fabs(test) < FLAT))
            return BRIO_SUCCESS;
        BRIO_TRY(go_along(curve, change, &cosine));
        test = test_goal(curve, goal, curve->now.slopes);
        other = test * last_test < 0 ? -change : other - change;
        other_test = test * last_test < 0 ? last_test : other_test * fmax(0.5, 1 - test / last_test);
    }
    return brio_solve_failed(curve->problem, "the search for the %s does not converge.",
                             curve_goal_words[goal]);
}

static brio_result seek_goals(Curve *curve, double distance)
{
    for (int goal = GOAL_COUNT - 1; goal >= 0; goal--) {
        const double before = test_goal(curve, (Goal)goal, curve->accepted.slopes);
        const double after = test_goal(curve, (Goal)goal, curve->now.slopes);
        if (!curve->stops_at[goal] || curve->accepted.met != 0 || !(before < 0 && after >= 0) ||
            after - before < 10 * FLAT)
            continue;
        curve->now.met = 1 + goal;
        curve->now.is_finished = true;
        return locate(curve, (Goal)goal, distance);
    }
    return BRIO_SUCCESS;
}

/* Goes back along the chord from `start` to where the second parameter ends. */
static brio_result land(Curve *curve, const Coordinates *start)
{
    Point *point = curve->point;
    const double share = (point->x.at[SECOND] - curve->to) / (point->x.at[SECOND] - start->at[SECOND]);
    Coordinates x = point->x;
    for (int j = 0; j < COORDINATES; j++)
        x.at[j] += share * (start->at[j] - x.at[j]);
    x.at[SECOND] = curve->to;
    curve->now.met = 0;
    curve->now.is_finished = true;
    point->is_free[SECOND] = false;
    BRIO_TRY(point_move(point, x));
    BRIO_TRY(point_solve(point, NULL));
    return turn(curve);
}

/* The coordinates of the accepted point, from the present one's. */
static Coordinates look_back(const Curve *curve, Coordinates start, double distance)
{
    const Coordinates behind = point_ahead(curve->point, -distance, &curve->tangent);
    for (int j = AMPLITUDE; j < COORDINATES; j++)
        start.at[j] = behind.at[j];
    return start;
}

brio_result curve_step(Curve *curve, double *distance)
{
    BRIO_TRY(make_point(curve));
    BRIO_TRY(point_differentiate(curve->point, false));
    const Coordinates start = curve->point->x;
    const double slope = curve->tangent.at[SECOND] * curve->point->scales.at[SECOND];
    const double most_scales = MOST_SCALES * fmax(1, curve->most_step / fabs(curve->step));
    const double most_step = curve->now.steps_taken == 0 ? fabs(curve->step) : curve->most_step;
    *distance = fmin(*distance, most_step / fabs(slope));
    *distance = fmin(*distance, most_scales / fabs(curve->tangent.at[FIRST]));
    const double left = (curve->to - start.at[SECOND]) / slope;
    if (left > 0 && left < *distance)
        *distance = fmin(*distance, 1.05 * left);
    double cosine = 1;
    curve->now.met = 0;
    BRIO_TRY(go_along(curve, *distance, &cosine));
    if (cosine < LEAST_COSINE)
        return brio_solve_failed(curve->problem, "the curve or its mode turns sharply.");
    BRIO_TRY(adapt(curve));

    /* The second parameter may pass its end and come back within a step, so steps are short where it turns.
     */

    const bool turns_back = slope * curve->now.slopes[SECOND] < 0;
    const bool may_pass_end = left > 0 && left < *distance;
    const bool can_shorten = fabs(slope) * *distance > 2 * curve->least_step;
    if (turns_back && may_pass_end && can_shorten)
        return brio_solve_failed(curve->problem, "the curve turns back near its end.");
    BRIO_TRY(seek_goals(curve, *distance));
    const double beyond = (curve->point->x.at[SECOND] - curve->to) / (curve->to - start.at[SECOND]);
    if (!(beyond >= -1e-9 && isfinite(beyond)))
        return BRIO_SUCCESS;
    const Coordinates chord_start = look_back(curve, start, *distance);
    return land(curve, &chord_start);
}
