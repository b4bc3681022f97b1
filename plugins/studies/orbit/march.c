/* A first guess at an orbit, by marching through a period. */
#include "collocation.h"

#include <math.h>

enum { MOST_ITERATIONS = 10, MOST_INTERVALS = 2000, RETURN_SAMPLES = 300, RETURN_ZOOMS = 3 };
/* The rates at the start are another method's, and a pressure answers with an impulse, which a shorter step
 * only sharpens. So the errors of the first intervals are not judged. */
enum { FIRST_INTERVALS = 2 };
/* Of an interval, as shares of the period. */
static const double LONGEST = 0.125;
static const double SHORT = 1e-5;
static const double SHORTEST = 1e-9;
/* Newton's method ends after a scaled step this short. */
static const double LAST_STEP = 1e-5;
/* Errors are taken over at least this scaled amplitude. */
static const double LEAST_AMPLITUDE = 1e-3;
/* The return is sought within this share of the guessed period. */
static const double RETURN_RANGE = 0.45;

/* Solves the last interval, from a guess that stays at its node 0. */
static brio_result solve_last(Collocation *system, Cycle *cycle)
{
    const int k = cycle_count(cycle) - 1;
    g_autofree double *residual = g_new(double, STAGES * system->order);
    g_autoptr(Cycle) change = collocation_piece(cycle, k);
    for (int j = 1; j < NODES; j++)
        memcpy(cycle_node(cycle, k, j), cycle_node(cycle, k, 0), 2 * system->width * sizeof(double));
    double step = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        BRIO_TRY(collocation_evaluate(system, cycle, k, residual));
        if (step <= LAST_STEP)
            return BRIO_SUCCESS;
        if (iteration == 0 || step > 0.5) {
            BRIO_TRY(collocation_weigh(system, cycle, k));
            BRIO_TRY(collocation_freeze(system, cycle, k));
        }
        BRIO_TRY(collocation_solve(system, cycle, k, residual, 1e-4, change));
        step = collocation_largest(system, change, 0, 1);
        for (int64_t i = 0; i < 2 * system->width * NODES; i++)
            cycle_node(cycle, k, 0)[i] += change->points[i];
    }
    return brio_solve_failed(system->problem, "Newton's method does not converge in a step of time.");
}

/* Adds an interval, or else leaves all as it was. `error` is over what is allowed. */
static brio_result try_interval(Collocation *system, Cycle *cycle, double length, bool follows_jump,
                                double tolerance, double *error)
{
    g_autofree double *sizes = g_memdup2(system->sizes, system->order * sizeof(double));
    cycle_append(cycle, length, follows_jump);
    const brio_result result = solve_last(system, cycle);
    *error = INFINITY;
    if (result == BRIO_SUCCESS) {
        const double amplitude = fmax(collocation_amplitude(system, cycle), LEAST_AMPLITUDE);
        *error = collocation_error(system, cycle, cycle_count(cycle) - 1, amplitude) / tolerance;
        *error = length < SHORT || cycle_count(cycle) <= FIRST_INTERVALS ? fmin(*error, 0.3) : *error;
    }
    if (!(*error <= 1)) {
        g_array_set_size(cycle->intervals, cycle_count(cycle) - 1);
        memcpy(system->sizes, sizes, system->order * sizeof(double));
    }
    return result == BRIO_SOLVE_FAILED && length > SHORTEST ? BRIO_SUCCESS : result;
}

static brio_result march(Collocation *system, Cycle *cycle, double end, double tolerance)
{
    double length = sqrt(tolerance);
    bool follows_jump = true; /* the last state of another method need not suit this one */
    for (double phase = 0; phase < end - SAME_PHASE;) {
        const double next = fmin(collocation_next_jump(system, cycle, phase, end), end);
        const double count = ceil((next - phase) / length - SAME_PHASE);
        double error = 0;
        length = (next - phase) / fmax(count, 1);
        brio_show_progress(system->problem, "orbit: marching, at %.3g of the period", phase);
        BRIO_TRY(try_interval(system, cycle, length, follows_jump, tolerance, &error));
        if (error <= 1) {
            phase += length;
            follows_jump = count <= 1;
        }
        length = fmin(length * CLAMP(0.85 * pow(error, -1.0 / NODES), 0.25, 3), LONGEST);
        if (cycle_count(cycle) > MOST_INTERVALS)
            return brio_solve_failed(system->problem, "one period needs over %d steps.", MOST_INTERVALS);
    }
    return BRIO_SUCCESS;
}

/* How far the unknowns and their rates are from those at the start. The rates at the start are not those of
 * this method, so a phase a little later stands for it. */
static double distance_at(const Collocation *system, const Cycle *cycle, const double *start, double phase)
{
    g_autofree double *point = g_new(double, 2 * system->width);
    cycle_at(cycle, &system->radau, phase, point, NULL);
    collocation_scale(system, cycle->period, point, point);
    double sum = 0;
    for (const int64_t *dof = system->dofs; dof < system->dofs + system->order; dof++)
        sum += pow(point[*dof] - start[*dof], 2) +
               pow(point[system->width + *dof] - start[system->width + *dof], 2);
    return sum;
}

/* The share of the guessed period after which the march comes nearest to where it was. */
static double find_return(const Collocation *system, const Cycle *cycle)
{
    const double lead = 0.05;
    g_autofree double *start = g_new(double, 2 * system->width);
    cycle_at(cycle, &system->radau, lead, start, NULL);
    collocation_scale(system, cycle->period, start, start);
    double best = 1;
    double least = INFINITY;
    for (int zoom = 0; zoom < RETURN_ZOOMS; zoom++) {
        const double middle = best;
        const double spacing = RETURN_RANGE / pow(RETURN_SAMPLES, zoom + 1);
        for (int k = -RETURN_SAMPLES; k <= RETURN_SAMPLES; k++) {
            const double distance = distance_at(system, cycle, start, lead + middle + k * spacing);
            best = distance < least ? middle + k * spacing : best;
            least = fmin(least, distance);
        }
    }
    return best;
}

brio_result collocation_march(Collocation *system, brio_vector *rates, bool seeks_return, double tolerance,
                              Cycle **cycle)
{
    memcpy((*cycle)->points + system->width, system->problem->local_array(system->problem, rates, NULL),
           system->width * sizeof(double));
    BRIO_TRY(march(system, *cycle, seeks_return ? 1.05 + RETURN_RANGE : 1, tolerance));
    if (!seeks_return)
        return BRIO_SUCCESS;
    const double share = find_return(system, *cycle);
    Cycle *cut = cycle_new(system->width);
    for (int k = 0; k < cycle_count(*cycle) && cycle_interval(*cycle, k)->begin < share - SAME_PHASE; k++) {
        const Interval *interval = cycle_interval(*cycle, k);
        cycle_append(cut, fmin(interval->length, share - interval->begin) / share, k == 0);
    }
    cycle_add(cut, 1, *cycle, share);
    cycle_replace(cycle, cut);
    return BRIO_SUCCESS;
}
