/* The scales of the dofs, and the norms and errors of cycles. */
#include "collocation.h"

#include <math.h>

enum { MOST_WEIGHINGS = 4 };
/* Beside a sharp front the error is about so many times its estimate. */
static const double SAFETY = 2.5;

/* Leaves the rates as they are, but makes them change with the dofs as at the cycle's frequency. The steady
 * Jacobian alone would give a field of an oscillator next to no term of its own, and so a huge scale. */
static brio_result tie_rates(const Collocation *system, double period)
{
    brio_discrete *problem = system->problem;
    g_auto(Scratch) offset = scratch_new(problem, BRIO_ALL_DOFS);
    problem->get(problem, 0, system->all);
    for (int order = 1; order <= 2; order++) {
        const double weight = pow(2 * G_PI / period, order);
        BRIO_TRY(problem->get_rate(problem, order, 0, offset.vector));
        problem->axpby(problem, -weight, system->all, 1, offset.vector);
        BRIO_TRY(problem->set_rate(problem, order, weight, offset.vector));
    }
    return BRIO_SUCCESS;
}

/* `weigh` gives a field's size at one state. A field that has always been 0 takes the largest of the others.
 */
static brio_result weigh_unknowns(Collocation *system, Cycle *cycle, int first)
{
    brio_discrete *problem = system->problem;
    g_auto(Scratch) sizes = scratch_new(problem, BRIO_UNKNOWNS);
    const int count = cycle_count(cycle) - first;
    for (int k = cycle_count(cycle) - 1; k >= first; k -= (count + MOST_WEIGHINGS - 1) / MOST_WEIGHINGS) {
        const Interval *interval = cycle_interval(cycle, k);
        BRIO_TRY(collocation_go_to(system, cycle,
                                   interval->begin + RADAU_NODES[STAGES - k % 2] * interval->length));
        BRIO_TRY(tie_rates(system, cycle->period));
        BRIO_TRY(problem->weigh(problem, sizes.vector, system->unknowns));
        const double *found = scratch_entries(&sizes);
        for (int64_t i = 0; i < system->order; i++)
            system->sizes[i] = fmax(system->sizes[i], found[i]);
    }
    double largest = 0;
    for (int64_t i = 0; i < system->order; i++)
        largest = fmax(largest, system->sizes[i]);
    memset(system->scales, 0, system->width * sizeof(double));
    for (int64_t i = 0; i < system->order; i++)
        system->scales[system->dofs[i]] = system->sizes[i] > 0 ? system->sizes[i] : largest > 0 ? largest : 1;
    return BRIO_SUCCESS;
}

/* A constrained dof is as large as it gets, or as a random change of the unknowns would make it. */
brio_result collocation_weigh(Collocation *system, Cycle *cycle, int first)
{
    BRIO_TRY(weigh_unknowns(system, cycle, first));
    g_autoptr(Cycle) probe = collocation_piece(cycle, first);
    g_autofree Complex *random = vector_random(system->order, 1);
    g_autofree double *residual = g_new(double, STAGES * system->order);
    for (int j = 1; j < NODES; j++)
        for (int64_t i = 0; i < system->order; i++)
            cycle_node(probe, 0, j)[system->dofs[i]] =
                RADAU_NODES[j] * copysign(0.5 + fabs(creal(random[i])), creal(random[i])) *
                system->scales[system->dofs[i]];
    BRIO_TRY(collocation_differentiate(system, cycle, first, probe, residual));
    for (int64_t dof = 0; dof < system->width; dof++) {
        double *scale = &system->scales[dof];
        if (*scale == 0)
            *scale = fabs(cycle_end(probe)[dof]);
        for (const double *point = cycle->points; point <= cycle_end(cycle); point += 2 * system->width)
            *scale = fmax(*scale, fabs(point[dof]));
    }
    return BRIO_SUCCESS;
}

static double scale_of(const Collocation *system, double period, int64_t i)
{
    return i < system->width ? system->scales[i] : system->scales[i - system->width] * 2 * G_PI / period;
}

void collocation_scale(const Collocation *system, double period, const double *point, double *scaled)
{
    for (int64_t i = 0; i < 2 * system->width; i++)
        scaled[i] = scale_of(system, period, i) > 0 ? point[i] / scale_of(system, period, i) : 0;
}

void collocation_unscale(const Collocation *system, double period, const double *scaled, double *point)
{
    for (int64_t i = 0; i < 2 * system->width; i++)
        point[i] = scaled[i] * scale_of(system, period, i);
}

double collocation_inner(const Collocation *system, const Cycle *a, const Cycle *b)
{
    double sum = 0;
    for (int k = 0; k < cycle_count(a); k++)
        for (int j = 1; j < NODES; j++) {
            const double weight = RADAU_WEIGHTS[j] * cycle_interval(a, k)->length;
            const double *x = cycle_node(a, k, j);
            const double *y = cycle_node(b, k, j);
            for (const int64_t *dof = system->dofs; dof < system->dofs + system->order; dof++)
                sum += weight * (x[*dof] / system->scales[*dof]) * (y[*dof] / system->scales[*dof]);
        }
    return sum;
}

Cycle *collocation_oscillation(const Cycle *cycle)
{
    g_autofree double *mean = g_new0(double, cycle->width);
    const Interval *last = cycle_interval(cycle, cycle_count(cycle) - 1);
    for (int k = 0; k < cycle_count(cycle); k++)
        for (int j = 1; j < NODES; j++) {
            const double weight =
                RADAU_WEIGHTS[j] * cycle_interval(cycle, k)->length / (last->begin + last->length);
            for (int64_t dof = 0; dof < cycle->width; dof++)
                mean[dof] += weight * cycle_node(cycle, k, j)[dof];
        }
    Cycle *oscillation = cycle_copy(cycle);
    oscillation->period = 0;
    oscillation->parameter = 0;
    for (double *point = oscillation->points; point <= cycle_end(oscillation); point += 2 * cycle->width)
        for (int64_t dof = 0; dof < cycle->width; dof++)
            point[dof] -= mean[dof];
    return oscillation;
}

double collocation_swing(const Collocation *system, const Cycle *cycle)
{
    g_autoptr(Cycle) oscillation = collocation_oscillation(cycle);
    return sqrt(collocation_inner(system, oscillation, oscillation));
}

double collocation_largest(const Collocation *system, const Cycle *cycle, int first, int end)
{
    double largest = 0;
    for (const double *point = cycle_node(cycle, first, 0); point <= cycle_node(cycle, end, 0);
         point += 2 * system->width)
        for (const int64_t *dof = system->dofs; dof < system->dofs + system->order; dof++)
            largest = isnan(point[*dof]) ? INFINITY : fmax(largest, fabs(point[*dof]) / system->scales[*dof]);
    return largest;
}

double collocation_amplitude(const Collocation *system, const Cycle *cycle)
{
    g_autoptr(Cycle) oscillation = collocation_oscillation(cycle);
    return collocation_largest(system, oscillation, 0, cycle_count(cycle));
}

/* Chebyshev coefficients fall geometrically, so the first that is missing is the last to the power 6 / 5. */
double collocation_error(const Collocation *system, const Cycle *cycle, int k, double amplitude)
{
    double weights[NODES];
    radau_tail(cycle_interval(cycle, k)->follows_jump, weights);
    double largest = 0;
    for (const int64_t *dof = system->dofs; dof < system->dofs + system->order; dof++) {
        double tail = 0;
        for (int j = 0; j < NODES; j++)
            tail += weights[j] * cycle_node(cycle, k, j)[*dof];
        largest = fmax(largest, fabs(tail) / system->scales[*dof]);
    }
    return largest > 0 ? SAFETY * pow(largest / amplitude, (double)NODES / STAGES) : 0;
}
