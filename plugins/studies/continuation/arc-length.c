/* Pseudo-arc-length continuation, and the locating of folds. */
#include "path.h"

#include <math.h>

enum { MOST_FOLD_ITERATIONS = 20 };
/* Where |dp/ds| is below this, there is a fold. */
static const double FOLD_SLOPE = 1e-7;
/* A step is taken again, shorter, if the cosine between its two tangents is below this. */
static const double LEAST_COSINE = 0.8;
/* A first step that changes the solution by less than this share leaves it as it is. */
static const double ROUNDING = 1e-10;

/* 1 / the mean of (du/dp)^2. If the solution does not depend on p, as a fluid at rest, that is only rounding.
 */
static double choose_weight(Path *path, double square)
{
    brio_discrete *problem = path->problem;
    g_auto(Scratch) state = scratch_new(problem, BRIO_UNKNOWNS);
    problem->get(problem, 0, state.vector);
    const double size = problem->dot(problem, state.vector, state.vector) / (double)scratch_length(&state);
    if (square > 0 && square * path->step * path->step < ROUNDING * ROUNDING * size)
        return path->step * path->step / size;
    return square > 0 ? 1 / square : 1;
}

/* J du/dp = -dF/dp gives the direction, and |dp/ds| = 1 / sqrt(1 + weight x the mean of (du/dp)^2). */
brio_result path_find_tangent(Path *path, double *cosine)
{
    brio_discrete *problem = path->problem;
    brio_vector *sensitivity = path->scratch[0];
    BRIO_TRY(
        problem->parameter_derivative(problem, path->parameter, path_parameter_scale(path), sensitivity));
    BRIO_TRY(problem->factor(problem, NULL));
    BRIO_TRY(problem->solve(problem, sensitivity, sensitivity));
    problem->axpby(problem, -1, sensitivity, 0, sensitivity);

    problem->copy(problem, path->scratch[1], path->tangent);
    int64_t count = 0;
    const double *du_dp = problem->local_array(problem, sensitivity, &count);
    const double *last = problem->local_array(problem, path->scratch[1], NULL);
    double square = 0;
    double overlap = 0;
    for (int64_t i = 0; i < count; i++) {
        square += du_dp[i] * du_dp[i] / (double)count;
        overlap += du_dp[i] * last[i] / (double)count;
    }
    if (path->now.weight == 0)
        path->now.weight = choose_weight(path, square);
    const double length = sqrt(1 + path->now.weight * square);
    const double signed_cosine = (path->now.slope + path->now.weight * overlap) / length;
    *cosine = fabs(signed_cosine);
    path->now.slope = copysign(1 / length, signed_cosine);
    problem->axpby(problem, path->now.slope, sensitivity, 0, sensitivity);
    problem->copy(problem, path->tangent, sensitivity);
    return BRIO_SUCCESS;
}

static brio_result go_along(Path *path, double distance, int adaptations, double *cosine)
{
    BRIO_TRY(path_predict(path, distance, path_parameter(path) + distance * path->now.slope));
    BRIO_TRY(path_correct(path, BY_ARC_LENGTH, adaptations));
    return path_find_tangent(path, cosine);
}

/* Between the accepted solution and the present one, dp/ds has changed sign. This finds its zero by the
 * secant method, each time along the newest tangent, and shortens `travelled` to match. */
static brio_result locate_fold(Path *path, double *travelled)
{
    double distance = *travelled;
    double last_slope = path->accepted.slope;
    const double slope_beyond = path->now.slope;
    for (int iteration = 0; iteration < MOST_FOLD_ITERATIONS; iteration++) {
        if (fabs(path->now.slope) <= FOLD_SLOPE)
            break;
        double cosine = 0;
        distance *= path->now.slope / (last_slope - path->now.slope);
        last_slope = path->now.slope;
        *travelled += distance;
        BRIO_TRY(go_along(path, distance, 0, &cosine));
    }
    path->now.slope = copysign(path->now.slope, slope_beyond); /* so that it is not found again */
    path_note_fold(path, path_parameter(path), true);
    return BRIO_SUCCESS;
}

static brio_result locate_turn(Path *path, double *travelled)
{
    BRIO_TRY(path_find_pitchfork(path, path->accepted.slope, path->now.slope, *travelled));
    if (path->now.point.kind != BRANCH)
        return locate_fold(path, travelled);
    *travelled *= path->accepted.slope / (path->accepted.slope - path->now.slope);
    path->now.slope = copysign(FOLD_SLOPE, path->now.slope);
    return BRIO_SUCCESS;
}

brio_result path_step_along_arc(Path *path, double distance)
{
    brio_discrete *problem = path->problem;
    const int adaptations = problem->overview(problem)->adaptations;
    const double before = path_parameter(path);
    double cosine = 1;
    BRIO_TRY(go_along(path, distance, adaptations, &cosine));
    if (cosine < LEAST_COSINE && distance / 2 >= path->least_step)
        return brio_solve_failed(problem, "the path turns sharply.");
    if (path->now.slope * path->accepted.slope < 0)
        BRIO_TRY(locate_turn(path, &distance));
    const double after = path_parameter(path);
    const bool has_passed_end = (after - path->to) * (before - path->to) <= 0 && before != path->to;
    if (!has_passed_end)
        return BRIO_SUCCESS;

    BRIO_TRY(path_go_back(path));
    path_depart(path);
    path->now.is_finished = true;
    BRIO_TRY(path_predict(path, (path->to - before) / (after - before) * distance, path->to));
    return path_correct(path, BY_PARAMETER, adaptations);
}
