/* Natural continuation in the parameter or in a control, with a secant predictor. */
#include "path.h"

#include <math.h>

/* A step that would end this near the end, relative to its length, lands on it. */
static const double SNAP = 1e-9;

/* The tangent holds the last solution, and becomes (u - that) / change. */
static void take_secant(const Path *path, double change)
{
    brio_discrete *problem = path->problem;
    brio_vector *present = problem->new_vector(problem, BRIO_ALL_DOFS);
    problem->get(problem, 0, present);
    int64_t count = 0;
    const double *u = problem->local_array(problem, present, &count);
    double *tangent = problem->local_array(problem, path->tangent, NULL);
    for (int64_t i = 0; i < count; i++)
        tangent[i] = (u[i] - tangent[i]) / change;
    problem->free_vector(problem, present);
}

brio_result path_step_to_target(Path *path, double distance)
{
    brio_discrete *problem = path->problem;
    const double before = path_parameter(path);
    const double left = path->to - path->now.target;
    const bool is_last = fabs(left) <= distance * (1 + SNAP);
    const double direction = isnan(left) ? path->step : left;
    const double change = is_last ? left : copysign(distance, direction);
    path->now.is_finished = is_last;
    path->now.target = is_last ? path->to : path->now.target + change;

    /* The last solution waits in the tangent's place, so that it moves to any new mesh. */
    brio_vector *last = problem->new_vector(problem, BRIO_ALL_DOFS);
    problem->get(problem, 0, last);
    const brio_result predicted =
        path_predict(path, change, path->control ? before + change * path->now.slope : path->now.target);
    problem->copy(problem, path->tangent, last);
    problem->free_vector(problem, last);
    BRIO_TRY(predicted);
    BRIO_TRY(path_correct(path, path->method, problem->overview(problem)->adaptations));
    take_secant(path, change);
    path->now.slope = (path_parameter(path) - before) / change;
    path->now.parameter_scale = fmax(path->now.parameter_scale, fabs(path_parameter(path)));
    return BRIO_SUCCESS;
}
