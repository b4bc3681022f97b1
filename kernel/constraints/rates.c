/* Differentiating constraints by time. */
#include "constraints/rates.h"

#include "constraints/pin.h"
#include "evaluate/point.h"
#include "model/symbols.h"
#include "state/inputs.h"

/* The part of a dof's offset that its masters do not give. */
typedef struct {
    int dof;
    int order;
    brio_tracked own;
} Offset;

typedef struct {
    BrioEvaluation evaluation;
    bool *is_done;    /* for each constraint */
    BrioNode formula; /* the last, with its value and its two time derivatives; NULL if it has none */
    BrioPointEvaluator *derivatives;
    GArray *offsets; /* NULL, or of Offset: those that have been set, masters first */
} Rates;

static BrioPointEvaluator *differentiate(Rates *rates, BrioNode formula)
{
    if (formula != rates->formula) {
        BrioNode roots[3] = {formula, brio_rate_in_cell(rates->evaluation.model, formula, NULL)};
        roots[2] = brio_rate_in_cell(rates->evaluation.model, roots[1], NULL);
        rates->formula = formula;
        rates->derivatives =
            roots[2] ? brio_point_evaluator_for(rates->evaluation.evaluators, 3, roots) : NULL;
    }
    return rates->derivatives;
}

/* A derivative is w u + offset. With u = scale f + change + the sum of c_m u_m, the offset is therefore
 * scale (f' - w f) - w change + the sum of c_m offset_m. */
static void follow(Rates *rates, int dof)
{
    BrioState *state = rates->evaluation.state;
    const BrioConstraint *constraint = brio_layout_constraint(state->layout, dof);
    if (!constraint || rates->is_done[brio_layout_constraint_index(state->layout, dof)])
        return;
    rates->is_done[brio_layout_constraint_index(state->layout, dof)] = true;
    const BrioField *field = constraint->field;
    if (field->time_order == 0 || field->kind != BRIO_FIELD_PLAIN)
        return;
    brio_tracked f[3] = {{0}};
    if (constraint->function) {
        if (!constraint->formula || constraint->formula->traits & BRIO_USES_VALUES ||
            !differentiate(rates, constraint->formula))
            return;
        brio_point_evaluate(rates->derivatives, &rates->evaluation, &constraint->point, NULL, f);
    }
    if (!isfinite(f[1].value + f[2].value))
        return;
    const BrioSparseEntry *masters = brio_layout_masters(state->layout, constraint);
    for (int m = 0; m < constraint->master_count; m++)
        follow(rates, masters[m].index);
    for (int order = 1; order <= 2; order++) {
        const double w = state->weights[field->stepper][order].value[0];
        const double scale = constraint->scale * brio_pin_factor(constraint);
        const double change = constraint->condition && state->pinned_changes ? state->pinned_changes[dof] : 0;
        double offset = scale * (f[order].value - w * f[0].value) - w * change;
        if (rates->offsets) {
            const brio_tracked parts[] = {
                f[order], f[0],
                brio_tape_variable(&rates->evaluation.tape, change, brio_dof_input(state->layout, 0, dof))};
            const double weights[] = {scale, -scale * w, -w};
            const brio_tracked own = brio_chain(&rates->evaluation.tape.abi, offset, 3, parts, weights);
            g_array_append_vals(rates->offsets, &(Offset){dof, order, own}, 1);
        }
        for (int m = 0; m < constraint->master_count; m++)
            offset += masters[m].weight * state->offsets[order][masters[m].index];
        state->offsets[order][dof] = offset;
    }
}

static void follow_all(BrioEvaluators *evaluators, BrioState *state, GArray *offsets)
{
    const BrioClock *clock = &evaluators->model->clock;
    if (!clock->section || clock->history != BRIO_NO_HISTORY || state->moment.has_stored_rates)
        return;
    const GArray *constraints = state->layout->constraints;
    g_autofree bool *is_done = g_new0(bool, constraints->len + 1);
    Rates rates = {
        .evaluation = brio_evaluation_of(evaluators, state), .is_done = is_done, .offsets = offsets};
    rates.evaluation.with_gradients = offsets != NULL;
    brio_state_find_pinned_changes(state);
    for (guint i = 0; i < constraints->len; i++)
        follow(&rates, g_array_index(constraints, BrioConstraint, i).dof);
    brio_evaluation_clear(&rates.evaluation);
}

void brio_follow_formula_rates(BrioEvaluators *evaluators, BrioState *state)
{
    follow_all(evaluators, state, NULL);
}

void brio_pull_back_formula_rates(BrioEvaluators *evaluators, BrioState *state, double *sums)
{
    g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(Offset));
    follow_all(evaluators, state, offsets);
    for (guint i = offsets->len; i > 0; i--) {
        const Offset *offset = &g_array_index(offsets, Offset, i - 1);
        const BrioConstraint *constraint = brio_layout_constraint(state->layout, offset->dof);
        const BrioSparseEntry *masters = brio_layout_masters(state->layout, constraint);
        double *by_offsets = sums + brio_dof_input(state->layout, offset->order, 0);
        brio_add_gradient(sums, by_offsets[offset->dof], offset->own);
        for (int m = 0; m < constraint->master_count; m++)
            by_offsets[masters[m].index] += masters[m].weight * by_offsets[offset->dof];
        by_offsets[offset->dof] = 0;
    }
}
