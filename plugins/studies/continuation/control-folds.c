/* The folds of a path that steps a control c. They are where dp/dc changes its sign. */
#include "path.h"

#include <math.h>

enum { MOST_ITERATIONS = 40 };
/* A parabola has no top within a step if its secant there is more than this share of that before. */
static const double SAFE_RATIO = 0.75;
/* The fold is found when it is known to this share of the step. */
static const double TOLERANCE = 1e-8;

/* dc/dp at fixed unknowns. */
static brio_result differentiate_control(const Path *path, double *derivative)
{
    brio_discrete *problem = path->problem;
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(problem);
    const double parameter = path_parameter(path);
    const double change = 1e-6 * path_parameter_scale(path);
    double values[2] = {0};
    for (int side = 0; side < 2; side++) {
        BRIO_TRY(problem->set_parameter(problem, path->parameter, parameter + (side ? change : -change)));
        BRIO_TRY(problem->value(problem, path->control, &values[side]));
    }
    *derivative = (values[1] - values[0]) / (2 * change);
    return BRIO_SUCCESS;
}

/* 1 / (dp/dc) = dc/dp - dc/du . K^-1 dF/dp. It has factors of its own, so that Newton's are as they were. A
 * singular K gives 0. */
static brio_result find_slope(Path *path, double *slope)
{
    brio_discrete *problem = path->problem;
    g_autoptr(Factors) factors = factors_new(problem);
    g_autofree Complex *response = vector_new(problem->overview(problem)->unknown_count);
    Matrix *matrix = NULL;
    double direct = 0;
    *slope = 0;
    BRIO_TRY(differentiate_control(path, &direct));
    BRIO_TRY(problem->parameter_derivative(problem, path->parameter, path_parameter_scale(path),
                                           path->scratch[0]));
    vector_take(problem, 1, path->scratch[0], response);
    BRIO_TRY(matrix_of_jacobian(problem, 0, &matrix));
    brio_result result = factors_take(factors, matrix);
    if (result == BRIO_SUCCESS)
        result = factors_solve(factors, false, response);
    if (result != BRIO_SUCCESS)
        return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result;
    vector_put(problem, 1, response, path->scratch[0]);
    BRIO_TRY(problem->gradient(problem, path->control, path->scratch[1]));
    const double inverse = direct - problem->dot(problem, path->scratch[0], path->scratch[1]);
    *slope = isfinite(1 / inverse) ? 1 / inverse : 0;
    return BRIO_SUCCESS;
}

/* Newton's method may refuse a state that is on the fold. The fold's own equations are regular there. */
static brio_result solve_for_fold(Path *path)
{
    g_autoptr(Point) point = NULL;
    const double before = path->now.target;
    BRIO_TRY(point_new(path->problem, path->parameter, NULL, path_fold_landmark(path), NULL, &point));
    BRIO_TRY(point_solve(point, NULL));
    BRIO_TRY(path->problem->value(path->problem, path->control, &path->now.target));
    if (fabs(path->now.target - before) > 0.1 * path->now.next_step)
        return brio_solve_failed(path->problem, "Newton's method fails near it.");
    return BRIO_SUCCESS;
}

static brio_result go_to(Path *path, double target, double *slope)
{
    brio_discrete *problem = path->problem;
    const double change = target - path->now.target;
    path->now.target = target;
    BRIO_TRY(path_predict(path, change, path_parameter(path) + change * *slope / 2));
    brio_snapshot *predicted = problem->save(problem);
    const brio_result result = path_correct(path, BY_CONTROL, 0);
    if (result == BRIO_SOLVE_FAILED)
        problem->restore(problem, predicted);
    problem->free_snapshot(problem, predicted);
    *slope = 0;
    if (result == BRIO_SOLVE_FAILED)
        return solve_for_fold(path);
    return result == BRIO_SUCCESS ? find_slope(path, slope) : result;
}

/* The step ends on the point where the path turns, and the next one starts beyond it. */
static void stay(Path *path, double far_heading)
{
    path->now.is_finished = path->now.target == path->to;
    path->now.heading = 1e-6 * far_heading;
    path->now.slope = 0;
}

/* By false position, in its Illinois form. `slope` is that at the present state. */
static brio_result locate(Path *path, double slope)
{
    double other = path->accepted.target;
    double other_slope = path->accepted.heading;
    const double tolerance = TOLERANCE * fabs(path->now.target - other);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double last = path->now.target;
        const double last_slope = slope;
        const double change = (other - last) * slope / (slope - other_slope);
        if (fabs(change) <= tolerance && (iteration > 0 || slope == 0))
            return BRIO_SUCCESS;
        BRIO_TRY(go_to(path, last + change, &slope));
        other = slope * last_slope < 0 ? last : other;
        other_slope = slope * last_slope < 0 ? last_slope : other_slope / 2;
    }
    return brio_solve_failed(path->problem, "the search does not converge.");
}

brio_result path_find_heading(Path *path)
{
    const brio_result result = find_slope(path, &path->now.heading);
    return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result;
}

brio_result path_find_control_fold(Path *path)
{
    brio_discrete *problem = path->problem;
    path->now.heading = path->now.slope;
    if (path->accepted.slope == 0 || !(path->now.slope / path->accepted.slope > SAFE_RATIO) ||
        path->now.slope * path->accepted.heading <= 0)
        BRIO_TRY(path_find_heading(path));
    /* A step may end on the fold itself. Its slope is then rounding, or 0. */
    if (path->now.heading == 0)
        path->now.heading = -1e-12 * path->accepted.heading;
    if (!(path->now.heading * path->accepted.heading < 0))
        return BRIO_SUCCESS;

    BRIO_TRY(path_find_pitchfork(path, path->accepted.heading, path->now.heading,
                                 path->now.target - path->accepted.target));
    if (path->now.point.kind == BRANCH) {
        BRIO_TRY(problem->value(problem, path->control, &path->now.target));
        stay(path, path->now.heading);
        return BRIO_SUCCESS;
    }
    const Progress far = path->now;
    const double far_parameter = path_parameter(path);
    brio_snapshot *snapshot = problem->save(problem);
    const brio_result result = locate(path, far.heading);
    const double fold = path_parameter(path);
    /* The step ends on the fold only if something needs the state there. */
    const bool stays = result == BRIO_SUCCESS && (path->section_count > 0 || path->stops_at[FOLD]);
    if (stays) {
        stay(path, far.heading);
    } else {
        problem->restore(problem, snapshot);
        path->now = far;
    }
    problem->free_snapshot(problem, snapshot);
    if (result == BRIO_SUCCESS)
        path_note_fold(path, fold, stays);
    if (result == BRIO_SOLVE_FAILED)
        brio_warn(
            path->context, NULL,
            "the path turns back near %s = %g, but the fold was not located: %s Try a smaller \"step\".",
            path->parameter, far_parameter, problem->message(problem));
    return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result;
}
