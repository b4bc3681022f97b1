/* Solving the linearised equations, one interval after another.
 *
 * With K, C and M frozen, the stages' matrix is I x K + D x C / h + D^2 x M / h^2. In the eigenvectors of D
 * that falls apart into one real and two complex matrices Q(shift / h). */
#include "collocation.h"

#include "gmres.h"
#include "pencils/pencil.h"

#include <math.h>

enum { MOST_STEPS = 80, LEAST_FROZEN = 2, MOST_FROZEN = 200 };
/* Neighbouring intervals share a pencil, so that all the pencils are for about so many unknowns. */
static const double FROZEN_UNKNOWNS = 6e4;
/* A solve has failed if it misses its tolerance by this factor. */
static const double MOST_MISS = 100;

typedef struct {
    Collocation *system;
    const Cycle *cycle;
    int k;
} Stages;

static int slot_of(const Collocation *system, const Cycle *cycle, int k)
{
    return k * system->frozen_count / cycle_count(cycle);
}

/* For the intervals from `first` up to `end`. */
static brio_result freeze(Collocation *system, Cycle *cycle, int first, int end, Frozen *frozen)
{
    const Interval *last = cycle_interval(cycle, end - 1);
    double step = cycle->period;
    for (int k = first; k < end; k++)
        step *= pow(cycle_interval(cycle, k)->length, 1.0 / (end - first));
    g_autoptr(Pencil) pencil = NULL;
    BRIO_TRY(collocation_go_to(system, cycle,
                               (cycle_interval(cycle, first)->begin + last->begin + last->length) / 2));
    BRIO_TRY(pencil_of_state(system->problem, &pencil));
    for (int k = 0; k < SHIFTS; k++) {
        if (!frozen->factors[k])
            frozen->factors[k] = factors_new(system->problem);
        BRIO_TRY(factors_take(frozen->factors[k], pencil_at(pencil, system->radau.shifts[k] / step)));
    }
    return system->problem->go_on(system->problem);
}

brio_result collocation_freeze(Collocation *system, Cycle *cycle, int first)
{
    const int most = (int)CLAMP(FROZEN_UNKNOWNS / (double)system->order, LEAST_FROZEN, MOST_FROZEN);
    system->frozen_count = first > 0 ? 1 : MIN(cycle_count(cycle), most);
    g_array_set_size(system->frozen, MAX((int)system->frozen->len, system->frozen_count));
    for (int end = first + 1; end <= cycle_count(cycle); end++) {
        const int slot = slot_of(system, cycle, first);
        if (slot_of(system, cycle, end) == slot)
            continue;
        BRIO_TRY(freeze(system, cycle, first, end, &g_array_index(system->frozen, Frozen, slot)));
        first = end;
    }
    return BRIO_SUCCESS;
}

/* From residuals to scaled changes of the unknowns. */
static brio_result precondition(const Stages *stages, const double *residual, double *scaled)
{
    const Collocation *system = stages->system;
    const Frozen *frozen = &g_array_index(system->frozen, Frozen, slot_of(system, stages->cycle, stages->k));
    const int64_t order = system->order;
    memset(scaled, 0, STAGES * order * sizeof(double));
    for (int k = 0; k < SHIFTS; k++) {
        g_autofree Complex *x = vector_new(order);
        for (int j = 0; j < STAGES; j++)
            for (int64_t i = 0; i < order; i++)
                x[i] += system->radau.left[k][j] * residual[j * order + i];
        BRIO_TRY(factors_solve(frozen->factors[k], false, x));
        for (int j = 0; j < STAGES; j++)
            for (int64_t i = 0; i < order; i++)
                scaled[j * order + i] +=
                    creal(system->radau.right[k][j] * x[i]) / system->scales[system->dofs[i]];
    }
    return BRIO_SUCCESS;
}

static void add_unknowns(const Collocation *system, double a, const double *scaled, Cycle *change)
{
    for (int j = 0; j < STAGES; j++)
        for (int64_t i = 0; i < system->order; i++)
            cycle_node(change, 0, j + 1)[system->dofs[i]] +=
                a * system->scales[system->dofs[i]] * scaled[j * system->order + i];
}

Cycle *collocation_piece(const Cycle *cycle, int k)
{
    Cycle *piece = cycle_new(cycle->width);
    cycle_append(piece, 0, false);
    *cycle_interval(piece, 0) = *cycle_interval(cycle, k);
    return piece;
}

static brio_result apply(void *data, const double *x, double *y)
{
    const Stages *stages = data;
    g_autoptr(Cycle) change = collocation_piece(stages->cycle, stages->k);
    g_autofree double *residual = g_new(double, STAGES * stages->system->order);
    add_unknowns(stages->system, 1, x, change);
    BRIO_TRY(collocation_differentiate(stages->system, stages->cycle, stages->k, change, residual));
    return precondition(stages, residual, y);
}

brio_result collocation_solve(Collocation *system, const Cycle *cycle, int k, const double *residual,
                              double tolerance, Cycle *change)
{
    Stages stages = {system, cycle, k};
    const Gmres gmres = {STAGES * system->order, apply, &stages, tolerance, MOST_STEPS};
    g_autofree double *defect = g_new(double, gmres.order);
    g_autofree double *scaled = g_new(double, gmres.order);
    memset(cycle_node(change, 0, 1), 0, 2 * system->width * STAGES * sizeof(double));
    BRIO_TRY(collocation_differentiate(system, cycle, k, change, defect));
    for (int64_t i = 0; residual && i < gmres.order; i++)
        defect[i] += residual[i];
    BRIO_TRY(precondition(&stages, defect, scaled));
    double reduction = 0;
    BRIO_TRY(gmres_solve(&gmres, scaled, &reduction));
    if (!(reduction <= MOST_MISS * tolerance))
        return brio_solve_failed(system->problem, "the equations of a step in time could not be solved.");
    add_unknowns(system, -1, scaled, change);
    BRIO_TRY(collocation_differentiate(system, cycle, k, change, defect));
    return system->problem->go_on(system->problem);
}

brio_result collocation_sweep(Collocation *system, const Cycle *cycle, const double *residuals,
                              double tolerance, Cycle *change)
{
    for (int k = 0; k < cycle_count(cycle); k++) {
        g_autoptr(GArray) one = g_array_new(FALSE, FALSE, sizeof(Interval));
        g_array_append_vals(one, cycle_interval(cycle, k), 1);
        Cycle view = {change->width, one, cycle_node(change, k, 0), change->period, change->parameter};
        BRIO_TRY(collocation_solve(
            system, cycle, k, residuals ? residuals + system->order * STAGES * k : NULL, tolerance, &view));
    }
    return BRIO_SUCCESS;
}
