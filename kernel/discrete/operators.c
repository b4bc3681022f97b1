/* The callbacks through which Newton's method sees a discrete problem. */
#include "discrete/operators.h"

#include "constraints/rates.h"
#include "constraints/slip.h"
#include "discrete/advice.h"
#include "discrete/carrying.h"
#include "discrete/memory.h"
#include "discrete/softening.h"
#include "evaluate/describe.h"

/* The first time, this takes their weights from a Jacobian. */
static bool apply_bounds(BrioDiscrete *discrete, BrioEvaluation *evaluation, BrioVector *residual,
                         GError **error)
{
    if (!brio_model_has_bounds(discrete->model))
        return true;
    if (!discrete->bounds) {
        g_autoptr(BrioMatrix) matrix = NULL;
        if (!brio_assemble_jacobian(discrete->assembler, evaluation, &matrix, error))
            return false;
        discrete->bounds = brio_bounds_new(evaluation->layout, matrix);
    }
    return brio_bounds_apply(discrete->bounds, evaluation, residual, error);
}

bool brio_discrete_shifted_residual(BrioDiscrete *discrete, const double *shift, BrioVector *residual,
                                    GError **error)
{
    if (!discrete->assembler)
        discrete->assembler = brio_assembler_new(discrete->forms, discrete->state->layout);
    g_autoptr(BrioVector) unwanted =
        residual ? NULL : brio_vector_new(discrete->state->layout->unknown_count);
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    evaluation.shift = shift;
    brio_discrete_touch(discrete);
    brio_follow_formula_rates(discrete->evaluators, discrete->state);
    residual = residual ? residual : unwanted;
    discrete->is_stale = !brio_assemble_residual(discrete->assembler, &evaluation, residual, error) ||
                         !apply_bounds(discrete, &evaluation, residual, error);
    discrete->has_gradients = !discrete->is_stale && !shift;
    return !discrete->is_stale;
}

bool brio_discrete_residual(BrioDiscrete *discrete, BrioVector *residual, GError **error)
{
    return brio_discrete_shifted_residual(discrete, NULL, residual, error);
}

bool brio_discrete_refresh(BrioDiscrete *discrete, GError **error)
{
    return !discrete->is_stale || brio_discrete_residual(discrete, NULL, error);
}

bool brio_discrete_jacobian(BrioDiscrete *discrete, const double *shift, BrioMatrix **matrix, GError **error)
{
    if ((shift || !discrete->has_gradients) && !brio_discrete_shifted_residual(discrete, shift, NULL, error))
        return false;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    evaluation.shift = shift;
    if (!brio_assemble_jacobian(discrete->assembler, &evaluation, matrix, error))
        return false;
    if (discrete->bounds)
        brio_bounds_apply_to_jacobian(discrete->bounds, *matrix);
    return true;
}

const BrioSparsity *brio_discrete_sparsity(BrioDiscrete *discrete, GError **error)
{
    g_autoptr(BrioMatrix) matrix = NULL;
    const bool is_known = discrete->assembler && brio_assembler_sparsity(discrete->assembler);
    return is_known || brio_discrete_jacobian(discrete, NULL, &matrix, error)
               ? brio_assembler_sparsity(discrete->assembler)
               : NULL;
}

static void get(void *data, BrioVector *unknowns)
{
    const BrioState *state = ((BrioDiscrete *)data)->state;
    brio_layout_gather(state->layout, state->values, brio_vector_entries(unknowns));
}

static void set(void *data, const BrioVector *unknowns)
{
    const BrioState *state = ((BrioDiscrete *)data)->state;
    brio_layout_scatter(state->layout, brio_vector_entries(unknowns), state->values);
    brio_discrete_touch(data);
}

static bool residual(void *data, BrioVector *vector, GError **error)
{
    return brio_discrete_residual(data, vector, error);
}

static bool jacobian(void *data, BrioMatrix **matrix, GError **error)
{
    return brio_discrete_jacobian(data, NULL, matrix, error);
}

static BrioMatrix *cell_jacobian(void *data)
{
    BrioDiscrete *discrete = data;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    return discrete->has_gradients && !discrete->bounds
               ? brio_assembler_cell_jacobian(discrete->assembler, &evaluation,
                                              discrete->newton->settings.reuses || discrete->shares_factors)
               : NULL;
}

static void shares(void *data, BrioVector *vector)
{
    BrioDiscrete *discrete = data;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    if (discrete->has_gradients && !discrete->bounds)
        brio_assemble_shares(discrete->assembler, &evaluation, vector);
}

static void jacobian_taken(void *data)
{
    BrioDiscrete *discrete = data;
    g_clear_pointer(&discrete->linearised, brio_state_unref);
    discrete->linearised = brio_state_copy(discrete->state);
}

static char *describe_row(void *data, int row)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(data);
    return brio_describe_dof(&evaluation, evaluation.layout->free_dofs[row]);
}

BrioSystem brio_discrete_system(BrioDiscrete *discrete)
{
    return (BrioSystem){discrete,
                        discrete->state->layout->unknown_count,
                        get,
                        set,
                        residual,
                        jacobian,
                        jacobian_taken,
                        describe_row,
                        cell_jacobian,
                        shares};
}

bool brio_discrete_solve(BrioDiscrete *discrete, const BrioBorder *border, GError **error)
{
    const BrioState *state = discrete->state;
    brio_recall_memory(discrete);
    if (discrete->linearised && discrete->linearised->moment.steps[0] != state->moment.steps[0])
        discrete->newton->can_reuse = false;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    if (brio_renew_pivots(&evaluation)) {
        brio_newton_reset(discrete->newton);
        g_clear_pointer(&discrete->assembler, brio_assembler_free);
        g_clear_pointer(&discrete->bounds, brio_bounds_free);
    }
    const BrioSystem system = brio_discrete_system(discrete);
    const bool has_carried = !discrete->is_predicted && brio_carry_pinned_values(discrete, &system);
    discrete->is_predicted = false;
    const bool solved = brio_model_has_bounds(discrete->model)
                            ? brio_solve_with_bounds(discrete, &system, border, error)
                            : brio_newton_solve(discrete->newton, &system, border, error);
    discrete->newton->iterations += has_carried;
    if (solved)
        brio_advise_on_solution(discrete);
    return solved;
}
