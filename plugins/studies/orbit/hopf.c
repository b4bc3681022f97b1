/* The first orbit beside a Hopf point. Its amplitude along the mode is given, and the parameter is found. */
#include "orbit.h"

#include <math.h>

enum { INTERVALS = 6, MOST_TRIALS = 24, MOST_FAILURES = 12, CLOSING_PASSES = 3 };
/* The first trial has this scaled amplitude. Others are so many times larger or smaller. */
static const double FIRST_AMPLITUDE = 0.03;
static const double RATIO = 6;
/* The orbit is large enough if it moves the parameter by this share of a step, or if Newton's method changes
 * its shape by the second share. */
static const double LEAST_CHANGE = 1e-2;
static const double LEAST_BENDING = 1e-2;

/* Re(mode exp(i omega t)), in the unknowns. */
static Cycle *oscillate(const Collocation *system, const Cycle *steady, const Complex *mode)
{
    Cycle *wave = cycle_like(steady);
    for (int k = 0; k < INTERVALS; k++)
        for (int j = 0; j < NODES; j++) {
            const Complex turn = cexp(2 * G_PI * I * (k + RADAU_NODES[j]) / INTERVALS);
            double *point = cycle_node(wave, k, j);
            for (int64_t i = 0; i < system->order; i++) {
                point[system->dofs[i]] = creal(mode[i] * turn);
                point[system->width + system->dofs[i]] =
                    creal(2 * G_PI * I / steady->period * mode[i] * turn);
            }
        }
    return wave;
}

/* `bending` is how far the orbit is from the guess, over the guess's size. */
static brio_result try_amplitude(Branch *branch, const Cycle *wave, double amplitude, double *bending)
{
    Collocation *system = &branch->system;
    g_autoptr(Cycle) cycle = cycle_copy(branch->previous);
    g_autofree double *residual = g_new(double, STAGES * system->order);
    cycle_add(cycle, amplitude, wave, 1);
    for (int k = 0; k < CLOSING_PASSES * INTERVALS; k++) { /* for the history of the constrained dofs */
        BRIO_TRY(collocation_evaluate(system, cycle, k % INTERVALS, residual));
        memcpy(cycle->points, cycle_end(cycle), 2 * system->width * sizeof(double));
    }
    memset(system->sizes, 0, system->order * sizeof(double));
    g_autoptr(Cycle) correction = cycle_copy(cycle);
    BRIO_TRY(collocation_correct(system, cycle, wave, branch->tolerance, &(int){0}));
    cycle_add(correction, -1, cycle, 1);
    *bending = collocation_swing(system, correction) / collocation_swing(system, cycle);
    cycle_replace(&branch->present, g_steal_pointer(&cycle));
    return BRIO_SUCCESS;
}

/* A steady state that is 0 has no scales, so the amplitude is found by trials. */
brio_result branch_leave_hopf(Branch *branch, const Complex *mode, double frequency)
{
    Collocation *system = &branch->system;
    Cycle *steady = branch->previous = g_steal_pointer(&branch->present);
    steady->period = 2 * G_PI / frequency;
    for (int k = 0; k < INTERVALS; k++) {
        cycle_append(steady, 1.0 / INTERVALS, false);
        for (int j = 1; j < NODES; j++)
            memcpy(cycle_node(steady, k, j), steady->points, system->width * sizeof(double));
    }
    BRIO_TRY(collocation_weigh(system, steady, 0));
    g_autoptr(Cycle) wave = oscillate(system, steady, mode);
    double amplitude = FIRST_AMPLITUDE / collocation_amplitude(system, wave);
    int failures = 0;
    for (int trial = 0; trial < MOST_TRIALS && failures < MOST_FAILURES; trial++) {
        double bending = 0;
        const brio_result result = try_amplitude(branch, wave, amplitude, &bending);
        if (result != BRIO_SOLVE_FAILED)
            BRIO_TRY(result);
        const double change = result ? INFINITY : fabs(branch->present->parameter - steady->parameter);
        const bool is_too_large = change > branch->step;
        if (!is_too_large &&
            (failures > 0 || change > LEAST_CHANGE * branch->step || bending > LEAST_BENDING))
            return BRIO_SUCCESS;
        if (result == BRIO_SUCCESS)
            brio_solve_failed(system->problem, "small orbits lie over a step away from it.");
        failures += is_too_large;
        amplitude *= is_too_large ? 1 / RATIO : RATIO;
    }
    g_clear_pointer(&branch->present, cycle_free);
    if (failures > 0)
        return brio_solve_failed(system->problem, "no orbit was found beside the Hopf point: %s",
                                 system->problem->message(system->problem));
    return brio_solve_failed(
        system->problem, "the equations are linear at the Hopf point, so it has orbits of every size, and no "
                         "branch leaves it. Start from a march in [time] at the value that you want.");
}
