/* The predictor and the corrector. */
#include "path.h"

#include <math.h>

double path_parameter(const Path *path)
{
    double value = NAN;
    path->problem->value(path->problem, path->parameter, &value);
    return value;
}

double path_parameter_scale(const Path *path)
{
    if (path->method != BY_CONTROL)
        return fabs(path->step);
    const double scale = fmax(fabs(path_parameter(path)), path->now.parameter_scale);
    return scale > 0 ? scale : 1;
}

brio_result path_go_back(Path *path)
{
    BRIO_TRY(path->problem->reject(path->problem));
    path->now = path->accepted;
    return BRIO_SUCCESS;
}

void path_depart(Path *path)
{
    path->now.point = (Landmark){0};
    if (path->previous)
        path->problem->get(path->problem, 0, path->previous);
}

brio_result path_predict(Path *path, double distance, double parameter)
{
    brio_discrete *problem = path->problem;
    if (isnan(parameter))
        return brio_solve_failed(problem, "the path has no direction here.");
    problem->copy(problem, path->scratch[0], path->tangent);
    problem->get(problem, 0, path->scratch[1]);
    problem->axpby(problem, distance, path->scratch[0], 1, path->scratch[1]);
    problem->set(problem, path->scratch[1]);
    return problem->set_parameter(problem, path->parameter, parameter);
}

/* Keller's pseudo-arc-length condition: g = dp/ds (p - p_0) + weight x the mean of du/ds (u - u_0). */
static brio_result distance_along_arc(void *data, double *g, brio_vector *const *gradients)
{
    Path *path = data;
    brio_discrete *problem = path->problem;
    brio_vector *normal = gradients ? gradients[0] : path->scratch[0];
    problem->copy(problem, normal, path->tangent);
    problem->get(problem, 0, path->scratch[1]);
    int64_t count = 0;
    double *n = problem->local_array(problem, normal, &count);
    const double *u = problem->local_array(problem, path->scratch[1], NULL);
    const double *u_0 = problem->local_array(problem, path->anchor, NULL);
    *g = path->now.slope * (path_parameter(path) - path->anchor_parameter);
    for (int64_t i = 0; i < count; i++) {
        n[i] *= path->now.weight / (double)count;
        *g += n[i] * (u[i] - u_0[i]);
    }
    return BRIO_SUCCESS;
}

/* g = control - target */
static brio_result miss_of_control(void *data, double *g, brio_vector *const *gradients)
{
    const Path *path = data;
    BRIO_TRY(path->problem->value(path->problem, path->control, g));
    *g -= path->now.target;
    return gradients ? path->problem->gradient(path->problem, path->control, gradients[0]) : BRIO_SUCCESS;
}

brio_result path_correct(Path *path, Method method, int adaptations)
{
    brio_discrete *problem = path->problem;
    for (int level = 0;; level++) {
        problem->get(problem, 0, path->anchor);
        path->anchor_parameter = path_parameter(path);
        const double scale = path_parameter_scale(path);
        const brio_border border = {.size = sizeof border,
                                    .count = 1,
                                    .parameters = &path->parameter,
                                    .scales = &scale,
                                    .evaluate = method == BY_CONTROL ? miss_of_control : distance_along_arc,
                                    .data = path};
        BRIO_TRY(problem->newton(problem, method == BY_PARAMETER ? NULL : &border));
        bool changed = false;
        if (level < adaptations)
            BRIO_TRY(problem->adapt(problem, &changed));
        if (!changed)
            return BRIO_SUCCESS;
    }
}
