/* The residual at the stages of an interval, and its derivative. */
#include "collocation.h"

#include <float.h>
#include <math.h>

/* A wall's nodes, its velocity and then the residual take one pass each. */
enum { MOST_PASSES = 6 };
/* Of a central difference, over the scales. */
static const double DIFFERENCE = 1e-5;
/* A stage is this share of its time early, so that one on a jump of the forcing comes before it. */
static const double EARLY = 64 * DBL_EPSILON;

void collocation_begin(Collocation *system, brio_discrete *problem)
{
    *system = (Collocation){.problem = problem,
                            .radau = radau_make(),
                            .order = problem->overview(problem)->unknown_count,
                            .unknowns = problem->new_vector(problem, BRIO_UNKNOWNS),
                            .all = problem->new_vector(problem, BRIO_ALL_DOFS),
                            .has_clock = problem->overview(problem)->past_count > 0,
                            .first_time = problem->overview(problem)->time,
                            .frozen = g_array_new(FALSE, TRUE, sizeof(Frozen))};
    double *all = problem->local_array(problem, system->all, &system->width);
    for (int64_t dof = 0; dof < system->width; dof++)
        all[dof] = (double)dof;
    problem->copy(problem, system->unknowns, system->all);
    const double *unknowns = problem->local_array(problem, system->unknowns, NULL);
    system->dofs = g_new0(int64_t, system->order + 1);
    for (int64_t i = 0; i < system->order; i++)
        system->dofs[i] = (int64_t)unknowns[i];
    system->sizes = g_new0(double, system->order + 1);
    system->scales = g_new0(double, system->width + 1);
}

void collocation_clear(Collocation *system)
{
    for (guint slot = 0; slot < system->frozen->len; slot++)
        for (int k = 0; k < SHIFTS; k++)
            factors_free(g_array_index(system->frozen, Frozen, slot).factors[k]);
    g_array_unref(system->frozen);
    system->problem->free_vector(system->problem, system->unknowns);
    system->problem->free_vector(system->problem, system->all);
    g_free(system->dofs);
    g_free(system->sizes);
    g_free(system->scales);
}

brio_result collocation_enter(Collocation *system, Cycle *cycle)
{
    brio_discrete *problem = system->problem;
    if (system->parameter && cycle->parameter != system->value) {
        if (!isfinite(cycle->parameter))
            return brio_solve_failed(problem, "Newton's method diverges.");
        system->value = NAN;
        BRIO_TRY(problem->set_parameter(problem, system->parameter, cycle->parameter));
        system->value = cycle->parameter;
        if (system->is_forced)
            BRIO_TRY(problem->value(problem, system->period_formula, &system->forced_period));
    }
    if (system->is_forced)
        cycle->period = system->forced_period;
    return cycle->period > 0 ? BRIO_SUCCESS : brio_solve_failed(problem, "the period has fallen to 0.");
}

/* If a forcing's period changes, its phase at the start does not. */
double collocation_time(const Collocation *system, const Cycle *cycle, double phase)
{
    const double stretch = system->is_forced ? cycle->period / system->first_period : 1;
    return stretch * system->first_time + phase * cycle->period;
}

static brio_vector *hold(const Collocation *system, const double *dofs)
{
    memcpy(system->problem->local_array(system->problem, system->all, NULL), dofs,
           system->width * sizeof(double));
    return system->all;
}

static brio_result set_state(const Collocation *system, const Cycle *cycle, double phase, const double *point,
                             const double *accelerations)
{
    brio_discrete *problem = system->problem;
    const double time = collocation_time(system, cycle, phase);
    if (system->has_clock)
        BRIO_TRY(problem->set_time(
            problem, time - EARLY * (fabs(collocation_time(system, cycle, 0)) + 2 * cycle->period)));
    problem->set(problem, hold(system, point));
    BRIO_TRY(problem->set_rate(problem, 1, 0, hold(system, point + system->width)));
    return problem->set_rate(problem, 2, 0, hold(system, accelerations));
}

brio_result collocation_go_to(Collocation *system, Cycle *cycle, double phase)
{
    g_autofree double *point = g_new(double, 3 * system->width);
    BRIO_TRY(collocation_enter(system, cycle));
    cycle_at(cycle, &system->radau, phase, point, point + 2 * system->width);
    return set_state(system, cycle, phase, point, point + 2 * system->width);
}

/* The derivative by time at a node: of the dofs, or with the offset `width` of their rates. */
static void find_slopes(const Collocation *system, const Cycle *cycle, int k, int node, int64_t offset,
                        double *slopes)
{
    const double *first = cycle_node(cycle, k, 0) + offset;
    memset(slopes, 0, system->width * sizeof(double));
    for (int j = 1; j < NODES; j++) {
        const double weight =
            system->radau.slopes[node][j] / (cycle_interval(cycle, k)->length * cycle->period);
        const double *values = cycle_node(cycle, k, j) + offset;
        for (int64_t i = 0; i < system->width; i++)
            slopes[i] += weight * (values[i] - first[i]);
    }
}

/* Finds F at a stage, and its constrained dofs. `has_moved` is set if those were not what they should be. */
static brio_result evaluate_stage(const Collocation *system, Cycle *cycle, int k, int stage, double *residual,
                                  bool *has_moved)
{
    brio_discrete *problem = system->problem;
    const Interval *interval = cycle_interval(cycle, k);
    double *point = cycle_node(cycle, k, stage);
    g_autofree double *accelerations = g_new(double, system->width);
    find_slopes(system, cycle, k, stage, system->width, accelerations);
    BRIO_TRY(set_state(system, cycle, interval->begin + RADAU_NODES[stage] * interval->length, point,
                       accelerations));
    BRIO_TRY(problem->residual(problem, system->unknowns));
    if (!isfinite(problem->dot(problem, system->unknowns, system->unknowns)))
        return brio_solve_failed(problem, "the residual is not finite.");
    memcpy(residual, problem->local_array(problem, system->unknowns, NULL), system->order * sizeof(double));
    problem->get(problem, 0, system->all);
    const double *dofs = problem->local_array(problem, system->all, NULL);
    for (int64_t i = 0; i < system->width; i++) {
        *has_moved |= fabs(dofs[i] - point[i]) > 4 * DBL_EPSILON * fabs(dofs[i]);
        point[i] = isfinite(dofs[i]) ? dofs[i] : 0;
    }
    return BRIO_SUCCESS;
}

brio_result collocation_evaluate(Collocation *system, Cycle *cycle, int k, double *residual)
{
    BRIO_TRY(collocation_enter(system, cycle));
    bool has_moved = true;
    for (int pass = 0; pass < MOST_PASSES && has_moved; pass++) {
        has_moved = false;
        for (int stage = 1; stage < NODES; stage++)
            find_slopes(system, cycle, k, stage, 0, cycle_node(cycle, k, stage) + system->width);
        for (int stage = 1; stage < NODES; stage++)
            BRIO_TRY(
                evaluate_stage(system, cycle, k, stage, residual + (stage - 1) * system->order, &has_moved));
    }
    return BRIO_SUCCESS;
}

static double size_of_change(const Collocation *system, const Cycle *cycle, const Cycle *change)
{
    g_autofree double *scaled = g_new(double, 2 * system->width);
    double size = fmax(collocation_largest(system, change, 0, 1), fabs(change->period) / cycle->period);
    collocation_scale(system, cycle_interval(change, 0)->length * cycle->period, change->points, scaled);
    for (int64_t i = 0; i < 2 * system->width; i++)
        size = fmax(size, fabs(scaled[i]));
    return system->parameter
               ? fmax(size, fabs(change->parameter) / fmax(fabs(cycle->parameter), system->span))
               : size;
}

brio_result collocation_differentiate(Collocation *system, const Cycle *cycle, int k, Cycle *change,
                                      double *residual)
{
    const int64_t length = 2 * system->width * NODES;
    const double size = size_of_change(system, cycle, change);
    const double step = size > 0 ? DIFFERENCE / size : 1;
    g_autoptr(Cycle) ahead = cycle_like(change);
    g_autoptr(Cycle) behind = cycle_like(change);
    g_autofree double *residual_behind = g_new(double, STAGES * system->order);
    const double *base = cycle_node(cycle, k, 0);
    for (int side = 1; side >= -1; side -= 2) {
        Cycle *moved = side > 0 ? ahead : behind;
        moved->period = cycle->period + side * step * change->period;
        moved->parameter = cycle->parameter + side * step * change->parameter;
        for (int64_t i = 0; i < length; i++)
            moved->points[i] = base[i] + side * step * change->points[i];
        BRIO_TRY(collocation_evaluate(system, moved, 0, side > 0 ? residual : residual_behind));
    }
    for (int64_t i = 0; i < STAGES * system->order; i++)
        residual[i] = (residual[i] - residual_behind[i]) / (2 * step);
    for (int64_t i = 2 * system->width; i < length; i++)
        change->points[i] = (ahead->points[i] - behind->points[i]) / (2 * step);
    return BRIO_SUCCESS;
}
