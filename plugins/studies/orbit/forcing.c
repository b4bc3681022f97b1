/* How the equations depend on the time. */
#include "collocation.h"

#include "pencils/pencil.h"

#include <math.h>

enum { SAMPLES = 24, MOST_JUMPS = 1000 };
/* The state is disturbed by this share of its scales, since a forcing may multiply a field that is 0. */
static const double DISTURBANCE = 1e-4;
/* A change of a row below this share of its terms is rounding. */
static const double ROUNDING = 1e-13;
/* The forcing repeats if a period changes it by less than this share of its range. */
static const double MOST_DRIFT = 1e-5;
static const double GOLDEN_RATIO = 0.6180339887498949;

double collocation_next_jump(const Collocation *system, const Cycle *cycle, double from, double to)
{
    if (!system->has_clock)
        return INFINITY;
    const double begin = collocation_time(system, cycle, 0);
    const double time =
        system->problem->next_switch(system->problem, begin + (from + SAME_PHASE) * cycle->period,
                                     begin + (to - SAME_PHASE) * cycle->period, cycle->period / 4096);
    return (time - begin) / cycle->period;
}

/* F at a phase, over the size of each row's terms. The state stays, and pinned values have their rates. */
static brio_result sample(Collocation *system, Cycle *still, const double *terms, double phase,
                          double *scaled)
{
    g_autofree double *residual = g_new(double, STAGES * system->order);
    *cycle_interval(still, 0) = (Interval){phase - 1, 1, false};
    BRIO_TRY(collocation_evaluate(system, still, 0, residual));
    for (int64_t i = 0; i < system->order; i++)
        scaled[i] = residual[(STAGES - 1) * system->order + i] / terms[i];
    return BRIO_SUCCESS;
}

static double distance(int64_t order, const double *a, const double *b)
{
    double largest = 0;
    for (int64_t i = 0; i < order; i++)
        largest = fmax(largest, fabs(a[i] - b[i]));
    return largest;
}

/* One interval that stays near the state at which the cycle begins, and the size of each row's terms. */
static brio_result hold_still(Collocation *system, Cycle *still, double *terms)
{
    g_autoptr(Pencil) pencil = NULL;
    g_autofree Complex *random = vector_random(system->order, 1);
    g_autofree double *scales = g_new0(double, system->order);
    cycle_append(still, 1, false);
    for (int j = 1; j < NODES; j++)
        memcpy(cycle_node(still, 0, j), still->points, system->width * sizeof(double));
    BRIO_TRY(collocation_weigh(system, still, 0));
    BRIO_TRY(pencil_of_state(system->problem, &pencil));
    g_autoptr(Matrix) matrix = pencil_at(pencil, 2 * G_PI * I / still->period);
    for (int64_t i = 0; i < system->order; i++) {
        scales[i] = system->scales[system->dofs[i]];
        for (int j = 1; j < NODES; j++)
            cycle_node(still, 0, j)[system->dofs[i]] +=
                DISTURBANCE * RADAU_NODES[j] * scales[i] * creal(random[i]);
    }
    for (int64_t i = 0; i < system->order; i++)
        terms[i] = matrix_row_norm(matrix, i, scales);
    return BRIO_SUCCESS;
}

/* The samples are spread over two periods, and one follows each jump, for the sake of short pulses. */
brio_result collocation_find_forcing(Collocation *system, Cycle *cycle, bool *repeats)
{
    const int64_t order = system->order;
    g_autoptr(Cycle) still = cycle_copy(cycle);
    g_autofree double *terms = g_new0(double, 4 * order);
    double *const rows[] = {terms + order, terms + 2 * order, terms + 3 * order};
    BRIO_TRY(hold_still(system, still, terms));
    double range = 0;
    double drift = 0;
    double jump = 0;
    for (int k = 0; k < MOST_JUMPS; k++) {
        if (k >= SAMPLES)
            jump = collocation_next_jump(system, cycle, jump, 1);
        if (isinf(jump))
            break;
        const double phase = 1 + (k < SAMPLES ? fmod((k + 1) * GOLDEN_RATIO, 1) : jump + 1e-5);
        BRIO_TRY(sample(system, still, terms, phase, rows[1]));
        BRIO_TRY(sample(system, still, terms, phase + 1, rows[2]));
        if (k == 0)
            memcpy(rows[0], rows[1], order * sizeof(double));
        range = fmax(range, fmax(distance(order, rows[0], rows[1]), distance(order, rows[0], rows[2])));
        drift = fmax(drift, distance(order, rows[1], rows[2]));
    }
    system->is_forced = range > ROUNDING;
    system->forced_period = cycle->period;
    *repeats = drift <= MOST_DRIFT * range + ROUNDING;
    return BRIO_SUCCESS;
}
