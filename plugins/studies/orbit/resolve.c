/* Choosing the intervals, so that each has the same error. That goes as the sixth power of their lengths. */
#include "collocation.h"

#include <math.h>

enum { LEAST_INTERVALS = 4, MOST_INTERVALS = 2000, MOST_ROUNDS = 16 };
/* New intervals are this much shorter than they need be. An old one makes from so few to so many of them. */
static const double MARGIN = 1.2;
static const double LEAST_PARTS = 0.5;
static const double MOST_PARTS = 6;
/* An interval whose error is this share of what is allowed is split along with the worse ones. */
static const double NEARLY_TOO_LARGE = 0.8;
/* Errors are taken over at least this scaled amplitude, since rounding has no shape. */
static const double LEAST_AMPLITUDE = 1e-5;
/* An interval shorter than the second of these may have the first as its error. One at a kink may never get
 * smooth. */
static const double MOST_ROUGHNESS = 1e-4;
static const double LEAST_LENGTH = 1e-7;

/* Gives up before the memory does. */
static brio_result check_count(const Collocation *system, double count)
{
    if (count <= MOST_INTERVALS)
        return BRIO_SUCCESS;
    return brio_solve_failed(
        system->problem, "the orbit needs over %d intervals of time. Raise \"tolerance\".", MOST_INTERVALS);
}

static double parts_for(double error)
{
    return CLAMP(MARGIN * pow(error, 1.0 / NODES), LEAST_PARTS, MOST_PARTS);
}

brio_result collocation_split(const Collocation *system, Cycle **cycle, const double *errors)
{
    g_autoptr(Cycle) split = cycle_new((*cycle)->width);
    for (int k = 0; k < cycle_count(*cycle); k++) {
        const Interval *interval = cycle_interval(*cycle, k);
        const int parts = errors[k] > NEARLY_TOO_LARGE ? (int)ceil(parts_for(errors[k])) : 1;
        BRIO_TRY(check_count(system, cycle_count(split) + parts));
        for (int part = 0; part < parts; part++)
            cycle_append(split, interval->length / parts, interval->follows_jump && part == 0);
    }
    cycle_add(split, 1, *cycle, 1);
    cycle_replace(cycle, g_steal_pointer(&split));
    return BRIO_SUCCESS;
}

/* Moves a cycle to new intervals, which have equal errors and end on the forcing's jumps. */
static brio_result redivide(Collocation *system, Cycle **cycle, const double *errors)
{
    Cycle *old = *cycle;
    g_autofree double *densities = g_new0(double, cycle_count(old) + 1);
    double total = 0;
    for (int k = 0; k < cycle_count(old); k++) {
        const double length = cycle_interval(old, k)->length;
        densities[k] = fmax(parts_for(errors[k]) / length, LEAST_INTERVALS);
        total += densities[k] * length;
    }
    BRIO_TRY(check_count(system, total));
    BRIO_TRY(collocation_enter(system, old));
    g_autoptr(Cycle) divided = cycle_new(old->width);
    bool follows_jump = system->is_forced &&
                        isfinite(collocation_next_jump(system, old, 1 - 3 * SAME_PHASE, 1 + 3 * SAME_PHASE));
    for (double phase = 0; phase < 1; follows_jump = true) {
        phase = system->is_forced ? fmin(collocation_next_jump(system, old, phase, 1), 1) : 1;
        cycle_divide(divided, old, densities, phase, follows_jump);
    }
    cycle_add(divided, 1, old, 1);
    cycle_replace(cycle, g_steal_pointer(&divided));
    return BRIO_SUCCESS;
}

/* Each interval's, over the tolerance. Returns the largest. */
static double find_errors(const Collocation *system, const Cycle *cycle, double tolerance, double *errors)
{
    const double amplitude = fmax(collocation_amplitude(system, cycle), LEAST_AMPLITUDE);
    double worst = 0;
    for (int k = 0; k < cycle_count(cycle); k++) {
        errors[k] = collocation_error(system, cycle, k, amplitude) / tolerance;
        if (cycle_interval(cycle, k)->length < LEAST_LENGTH && errors[k] * tolerance < MOST_ROUGHNESS)
            errors[k] = fmin(errors[k], 0.3);
        worst = fmax(worst, errors[k]);
    }
    return worst;
}

brio_result collocation_resolve(Collocation *system, Cycle **cycle, const Cycle *direction, double tolerance,
                                int *iterations)
{
    double last = INFINITY;
    for (int round = 0; round <= MOST_ROUNDS; round++) {
        g_autofree double *errors = g_new0(double, cycle_count(*cycle) + 1);
        const double worst = find_errors(system, *cycle, tolerance, errors);
        if (worst <= 1 && round > 0)
            return BRIO_SUCCESS;
        /* A pressure that is a wall's acceleration has the error of the rate in the interval before, over its
         * own interval's length. Splitting that one alone makes it worse. */
        for (int k = 0; round > 2 && worst > last && k < cycle_count(*cycle); k++)
            errors[k] = 1;
        last = worst;
        /* Intervals that are only split cannot go round in circles. */
        BRIO_TRY(round < 2 ? redivide(system, cycle, errors) : collocation_split(system, cycle, errors));
        BRIO_TRY(collocation_correct(system, *cycle, direction, tolerance, round ? &(int){0} : iterations));
    }
    return brio_solve_failed(system->problem,
                             "the orbit is too rough in time for the tolerance %g. Raise \"tolerance\".",
                             tolerance);
}
