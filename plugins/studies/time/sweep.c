/* The adjoint of a march: its steps, its stages and its changes of mesh, each transposed, last first. */
#include "sweep.h"

#include <math.h>
#include <string.h>

/* A march that is taken again should end where the first did, within this fraction or many tolerances. */
static const double SAME_END = 1e-5;

static void sweep_clear(Sweep *sweep)
{
    for (size_t level = 0; level < G_N_ELEMENTS(sweep->levels); level++)
        g_free(sweep->levels[level]);
    g_free(sweep->by_pinned);
    factors_free(sweep->factors);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sweep, sweep_clear)

/* y += a x */
static void add(const Sweep *sweep, double a, const double *x, double *y)
{
    for (int64_t i = 0; i < sweep_length(sweep); i++)
        y[i] += a * x[i];
}

/* Moves the adjoints of the step's result out of the sweep, which gets zeros. `owner` frees them. */
static Adjoints take_result(Sweep *sweep, GPtrArray *owner)
{
    Adjoints result;
    for (int order = 0; order <= 2; order++) {
        double **level = &sweep->levels[order == 0 ? 0 : sweep->past_count + order];
        result.of[order] = *level;
        g_ptr_array_add(owner, *level);
        *level = sweep_new_adjoint(sweep);
    }
    return result;
}

/* A stepper's offsets are sums of weight x level. */
static brio_result reverse_multistep(Sweep *sweep, const Solve *solve)
{
    g_autoptr(GPtrArray) owner = g_ptr_array_new_with_free_func(g_free);
    const Adjoints result = take_result(sweep, owner);
    BRIO_TRY(sweep_through_solve(sweep, solve, &result));
    g_auto(Scratch) weights = scratch_new(sweep->problem, BRIO_ALL_DOFS);
    for (int order = 1; order <= 2; order++)
        for (int level = 1; level <= sweep->past_count + 2; level++) {
            BRIO_TRY(sweep->problem->get_step_weights(sweep->problem, order, level, weights.vector));
            const double *w = scratch_entries(&weights);
            for (int64_t i = 0; i < sweep_length(sweep); i++)
                sweep->levels[level][i] += w[i % sweep->dof_count] * result.of[order][i];
        }
    return BRIO_SUCCESS;
}

/* The offsets of stage i, as runge-kutta.c has them, with w h = 1 / a_ii:
 *
 *     o_1 = -w u_0 - sum (a_ij / a_ii) V_j,    o_2 = w o_1 - w v_0 - sum (a_ij / a_ii) A_j.
 *
 * It leaves the adjoints of u_0 and its rates where it has taken those of the result from. There is a solve
 * for each implicit stage. */
static brio_result reverse_stages(Sweep *sweep, const brio_tableau *tableau, const Solve *solves)
{
    g_autoptr(GPtrArray) owner = g_ptr_array_new_with_free_func(g_free);
    const int first = first_implicit_stage(tableau);
    Adjoints stages[BRIO_MAX_STAGES] = {0};
    for (int i = tableau->stages - 1; i >= first; i--)
        stages[i] = take_result(sweep, owner); /* which is zero for all but the last */
    for (int order = 1; order <= 2 && first > 0; order++)
        stages[0].of[order] = sweep->levels[sweep->past_count + order];
    for (int i = tableau->stages - 1; i >= first; i--) {
        double *const *offsets = stages[i].of;
        const double w = solves[i - first].weight;
        BRIO_TRY(sweep_through_solve(sweep, &solves[i - first], &stages[i]));
        add(sweep, w, offsets[2], offsets[1]);
        add(sweep, -w, offsets[1], sweep->levels[0]);
        add(sweep, -w, offsets[2], sweep->levels[sweep->past_count + 1]);
        for (int j = 0; j < i; j++)
            for (int order = 1; order <= 2; order++)
                add(sweep, -tableau->a[i][j] / tableau->a[i][i], offsets[order], stages[j].of[order]);
    }
    return BRIO_SUCCESS;
}

/* With a tolerance it is two half steps. */
static brio_result reverse_runge_kutta(Sweep *sweep, const brio_tableau *tableau, const GArray *solves)
{
    const int count = tableau->stages - first_implicit_stage(tableau);
    for (int first = (int)solves->len - count; first >= 0; first -= count)
        BRIO_TRY(reverse_stages(sweep, tableau, &g_array_index(solves, Solve, first)));
    add(sweep, 1, sweep->levels[0], sweep->levels[1]);
    return BRIO_SUCCESS;
}

static brio_result reverse_transfer(Sweep *sweep, brio_snapshot *before)
{
    brio_discrete *problem = sweep->problem;
    const Sweep after = *sweep;
    brio_snapshot *adapted = problem->save(problem);
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    problem->restore(problem, before);
    sweep->dof_count = scratch_length(&dofs);
    sweep->factored = NULL;
    brio_result result = BRIO_SUCCESS;
    for (int level = 0; level <= sweep->past_count + 2; level++) {
        sweep->levels[level] = sweep_new_adjoint(sweep);
        if (level > 0 && result == BRIO_SUCCESS)
            result = problem->pull_back_transfer(problem, adapted, sweep->gradient->count,
                                                 after.levels[level], sweep->levels[level]);
        g_free(after.levels[level]);
    }
    problem->free_snapshot(problem, adapted);
    return result;
}

static brio_result reverse_step(Sweep *sweep, const Step *step)
{
    const brio_tableau *tableau = march_tableau(sweep->march, step->is_rough);
    BRIO_TRY(tableau ? reverse_runge_kutta(sweep, tableau, step->solves)
                     : reverse_multistep(sweep, &g_array_index(step->solves, Solve, 0)));
    for (guint i = step->meshes->len; i > 0; i--)
        BRIO_TRY(reverse_transfer(sweep, step->meshes->pdata[i - 1]));

    /* `begin_step` has made each level one step older, and dropped the oldest. */
    g_free(sweep->levels[0]);
    memmove((void *)sweep->levels, (void *)(sweep->levels + 1), sweep->past_count * sizeof(double *));
    sweep->levels[sweep->past_count] = sweep_new_adjoint(sweep);
    return BRIO_SUCCESS;
}

static brio_result reverse_steps(Sweep *sweep)
{
    brio_discrete *problem = sweep->problem;
    const Tape *tape = sweep->march->tape;
    for (guint count = tape->steps->len; count > 0; count--) {
        if (((const Step *)tape->steps->pdata[count - 1])->solves->len == 0) {
            sweep->factored = NULL;
            BRIO_TRY(march_refill(sweep->march, count - 1));
        }
        Step *step = tape->steps->pdata[count - 1];
        brio_show_progress(problem, "going back for the gradient: t = %.6g", step->time);
        const brio_result result = reverse_step(sweep, step);
        if (result == BRIO_SOLVE_FAILED)
            return brio_solve_failed(problem, "going back through the step to t = %g: %s", step->time,
                                     problem->message(problem));
        BRIO_TRY(result);
        if (tape->is_sparse)
            tape_drop_solves(tape, step);
        BRIO_TRY(problem->go_on(problem));
    }
    return BRIO_SUCCESS;
}

/* After a restart, or a march with other inputs. The keys may not be those of before the checkpoint. */
static brio_result recover_states(March *march, const MarchGradient *gradient)
{
    brio_discrete *problem = march->problem;
    g_autofree double *before = g_new(double, gradient->count);
    for (int i = 0; i < gradient->count; i++)
        BRIO_TRY(problem->value(problem, gradient->formulas[i], &before[i]));
    brio_announce(problem, "marching again from the start, for the gradient");
    BRIO_TRY(march_again(march, problem));
    for (int i = 0; i < gradient->count; i++) {
        double again = 0;
        BRIO_TRY(problem->value(problem, gradient->formulas[i], &again));
        if (fabs(again - before[i]) > fmax(SAME_END, 100 * march->tolerance) * fabs(again))
            brio_warn(march->context, NULL,
                      "the gradient is that of an unbroken march, which ends with %s = %.8g and not %.8g. A "
                      "key may "
                      "have changed since the checkpoint; run without it to see.",
                      gradient->formulas[i], again, before[i]);
    }
    return BRIO_SUCCESS;
}

static brio_result go_back(const March *march, const MarchGradient *gradient, double **by_pinned)
{
    brio_discrete *problem = march->problem;
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Sweep) sweep = {.march = march,
                           .problem = problem,
                           .gradient = gradient,
                           .past_count = problem->overview(problem)->past_count,
                           .dof_count = scratch_length(&dofs),
                           .is_at_end = true,
                           .factors = factors_new(problem)};
    for (int level = 0; level <= sweep.past_count + 2; level++)
        sweep.levels[level] = sweep_new_adjoint(&sweep);
    sweep.by_pinned = gradient->by_pinned ? sweep_new_adjoint(&sweep) : NULL;
    for (int i = 0; i < gradient->count * gradient->name_count; i++)
        gradient->by_names[i] = 0;
    warn_of_moving_jumps(march, gradient);
    BRIO_TRY(reverse_steps(&sweep));
    BRIO_TRY(sweep_through_start(&sweep));
    *by_pinned = g_steal_pointer(&sweep.by_pinned);
    return BRIO_SUCCESS;
}

static brio_result differentiate(void *self, brio_discrete *problem, const MarchGradient *gradient)
{
    March *march = self;
    if (gradient->by_pinned && march->adaptations > 0)
        return brio_solve_failed(problem,
                                 "a gradient by a field needs one mesh for the whole march. In [adapt], "
                                 "set steps = 0 and use first-steps; or vary parameters.");
    if (gradient->by_pinned && problem->overview(problem)->starts_steady)
        return brio_solve_failed(problem, "a gradient by a field cannot follow \"start = steady\". Give the "
                                          "initial state by formulas, or vary parameters.");
    g_auto(Excursion) excursion = excursion_begin(problem);
    if (march->tape->end_mark != problem->fingerprint(problem))
        BRIO_TRY(recover_states(march, gradient));
    g_autofree double *by_pinned = NULL;
    BRIO_TRY(go_back(march, gradient, &by_pinned));
    problem->restore(problem, excursion.snapshot);
    for (int i = 0; gradient->by_pinned && by_pinned && i < gradient->count; i++) {
        int64_t count = 0;
        double *entries = problem->local_array(problem, gradient->by_pinned[i], &count);
        memcpy(entries, by_pinned + i * count, count * sizeof(double));
    }
    return BRIO_SUCCESS;
}

static void record(void *self, brio_discrete *problem)
{
    March *march = self;
    march_prepare(march, problem);
    if (!march->tape)
        march->tape = tape_new(problem, march->most_bytes);
}

const void *march_extension(const char *name)
{
    static const MarchService service = {sizeof service, record, march_again, differentiate};
    return strcmp(name, MARCH_SERVICE) == 0 ? &service : NULL;
}
