/* Storing, dividing and interpolating cycles. */
#include "cycle.h"

#include <math.h>

static size_t size_of(const Cycle *cycle)
{
    return (cycle_end(cycle) - cycle->points + 2 * cycle->width) * sizeof(double);
}

Cycle *cycle_new(int64_t width)
{
    const Cycle cycle = {width, g_array_new(FALSE, FALSE, sizeof(Interval)), g_new0(double, 2 * width), 0, 0};
    return g_memdup2(&cycle, sizeof cycle);
}

void cycle_free(Cycle *cycle)
{
    if (!cycle)
        return;
    g_array_unref(cycle->intervals);
    g_free(cycle->points);
    g_free(cycle);
}

Cycle *cycle_like(const Cycle *cycle)
{
    const Cycle like = {cycle->width, g_array_copy(cycle->intervals), g_malloc0(size_of(cycle)), 0, 0};
    return g_memdup2(&like, sizeof like);
}

Cycle *cycle_copy(const Cycle *cycle)
{
    Cycle copy = *cycle;
    copy.intervals = g_array_copy(cycle->intervals);
    copy.points = g_memdup2(cycle->points, size_of(cycle));
    return g_memdup2(&copy, sizeof copy);
}

void cycle_replace(Cycle **cycle, Cycle *other)
{
    cycle_free(*cycle);
    *cycle = other;
}

static double last_phase(const Cycle *cycle)
{
    const Interval *last = cycle_count(cycle) ? cycle_interval(cycle, cycle_count(cycle) - 1) : NULL;
    return last ? last->begin + last->length : 0;
}

void cycle_append(Cycle *cycle, double length, bool follows_jump)
{
    const size_t before = size_of(cycle);
    const size_t added = 2 * cycle->width * STAGES * sizeof(double);
    g_array_append_vals(cycle->intervals, &(Interval){last_phase(cycle), length, follows_jump}, 1);
    cycle->points = g_realloc(cycle->points, before + added);
    memset((char *)cycle->points + before, 0, added);
}

static double integrate(const Cycle *cycle, const double *densities, double to)
{
    double sum = 0;
    for (int k = 0; k < cycle_count(cycle); k++)
        sum +=
            densities[k] * CLAMP(to - cycle_interval(cycle, k)->begin, 0, cycle_interval(cycle, k)->length);
    return sum;
}

/* The phase up to which the density has this integral. */
static double phase_of(const Cycle *cycle, const double *densities, double integral)
{
    int k = 0;
    for (; k + 1 < cycle_count(cycle) && integral > densities[k] * cycle_interval(cycle, k)->length; k++)
        integral -= densities[k] * cycle_interval(cycle, k)->length;
    return cycle_interval(cycle, k)->begin + integral / densities[k];
}

void cycle_divide(Cycle *cycle, const Cycle *old, const double *densities, double to, bool follows_jump)
{
    const double before = integrate(old, densities, last_phase(cycle));
    const double whole = integrate(old, densities, to) - before;
    const int count = MAX((int)ceil(whole - 1e-9), 1);
    for (int k = 1; k <= count; k++) {
        const double end = k == count ? to : phase_of(old, densities, before + whole * k / count);
        cycle_append(cycle, end - last_phase(cycle), follows_jump && k == 1);
    }
}

/* The interval that holds a phase; at a joint, the earlier. */
static int find_interval(const Cycle *cycle, double phase)
{
    int low = 0;
    for (int high = cycle_count(cycle); high - low > 1;) {
        const int middle = (low + high) / 2;
        if (phase > cycle_interval(cycle, middle)->begin + 1e-14)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* sum += a x the point at a phase. The last node is taken out, so that a constant stays just what it is. */
static void add_point(const Cycle *cycle, double a, double phase, double *sum)
{
    const int k = find_interval(cycle, phase);
    const Interval *interval = cycle_interval(cycle, k);
    double weights[NODES];
    radau_interpolate(interval->follows_jump, (phase - interval->begin) / interval->length, weights);
    const double *last = cycle_node(cycle, k, STAGES);
    for (int64_t i = 0; i < 2 * cycle->width; i++) {
        double change = 0;
        for (int j = 0; j < STAGES; j++)
            change += weights[j] * (cycle_node(cycle, k, j)[i] - last[i]);
        sum[i] += a * (last[i] + change);
    }
}

void cycle_at(const Cycle *cycle, const Radau *radau, double phase, double *point, double *accelerations)
{
    memset(point, 0, 2 * cycle->width * sizeof(double));
    add_point(cycle, 1, phase, point);
    if (!accelerations)
        return;
    const int k = find_interval(cycle, phase);
    const Interval *interval = cycle_interval(cycle, k);
    double weights[NODES];
    radau_interpolate(0, (phase - interval->begin) / interval->length, weights);
    memset(accelerations, 0, cycle->width * sizeof(double));
    for (int j = 0; j < NODES; j++) {
        double slope = 0;
        for (int l = 0; l < NODES; l++)
            slope += weights[l] * radau->slopes[l][j] / (interval->length * cycle->period);
        for (int64_t i = 0; i < cycle->width; i++)
            accelerations[i] += slope * cycle_node(cycle, k, j)[cycle->width + i];
    }
}

void cycle_add(Cycle *cycle, double a, const Cycle *other, double stretch)
{
    cycle->period += a * stretch * other->period;
    cycle->parameter += a * other->parameter;
    for (int64_t i = 0; i < 2 * cycle->width; i++)
        cycle->points[i] += a * other->points[i];
    for (int k = 0; k < cycle_count(cycle); k++) {
        const Interval *interval = cycle_interval(cycle, k);
        for (int j = 1; j < NODES; j++)
            add_point(other, a, stretch * (interval->begin + RADAU_NODES[j] * interval->length),
                      cycle_node(cycle, k, j));
    }
}
