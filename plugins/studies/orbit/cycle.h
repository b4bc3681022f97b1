/* All dofs over one period, as piecewise polynomials of the phase, which runs from 0 to 1. */
#pragma once

#include "radau.h"

/* An interval of the phase. */
typedef struct {
    double begin;
    double length;
    bool follows_jump; /* so that a pressure, say, need not join its value at node 0 */
} Interval;

/* It owns its arrays. A point is `width` dofs and then their rates. Interval k has the points 5 k to 5 k + 5,
 * and point 0 is the history from which the first one starts. */
typedef struct {
    int64_t width;
    GArray *intervals;
    double *points;
    double period;
    double parameter;
} Cycle;

static inline int cycle_count(const Cycle *cycle)
{
    return (int)cycle->intervals->len;
}

static inline Interval *cycle_interval(const Cycle *cycle, int k)
{
    return &g_array_index(cycle->intervals, Interval, k);
}

static inline double *cycle_node(const Cycle *cycle, int k, int node)
{
    return cycle->points + 2 * cycle->width * (STAGES * k + node);
}

/* The last point, which equals the first in a periodic solution. */
static inline double *cycle_end(const Cycle *cycle)
{
    return cycle_node(cycle, cycle_count(cycle), 0);
}

/* Of zeros, with no intervals. */
Cycle *cycle_new(int64_t width);
void cycle_free(Cycle *cycle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Cycle, cycle_free)

/* Of zeros, on the same intervals. */
Cycle *cycle_like(const Cycle *cycle);
Cycle *cycle_copy(const Cycle *cycle);
/* Frees *cycle, and puts another in its place. */
void cycle_replace(Cycle **cycle, Cycle *other);

/* Adds an interval of zeros at the end. */
void cycle_append(Cycle *cycle, double length, bool follows_jump);
/* Appends intervals up to the phase `to`, which share a density out evenly. That is constant in each interval
 * of `old`, and its integral over a new one is at most 1. */
void cycle_divide(Cycle *cycle, const Cycle *old, const double *densities, double to, bool follows_jump);

/* The point at a phase. `accelerations` may be NULL. */
void cycle_at(const Cycle *cycle, const Radau *radau, double phase, double *point, double *accelerations);

/* cycle(phase) += a x other(stretch x phase), with the period and the parameter. */
void cycle_add(Cycle *cycle, double a, const Cycle *other, double stretch);
