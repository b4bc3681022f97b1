/* Differentiating constraints by time. */
#include "constraints/rates.h"

#include "evaluate/point.h"
#include "model/symbols.h"

typedef struct {
    BrioEvaluation evaluation;
    bool *is_done;    /* for each constraint */
    BrioNode formula; /* the last, with its value and its two time derivatives; NULL if it has none */
    BrioPointEvaluator *derivatives;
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

/* A derivative is w u + offset. With u = scale f + the sum of c_m u_m, the offset is therefore
 * scale (f' - w f) + the sum of c_m offset_m. */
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
        double offset = constraint->scale *
                        (f[order].value - state->weights[field->stepper][order].value[0] * f[0].value);
        for (int m = 0; m < constraint->master_count; m++)
            offset += masters[m].weight * state->offsets[order][masters[m].index];
        state->offsets[order][dof] = offset;
    }
}

void brio_follow_formula_rates(BrioEvaluators *evaluators, BrioState *state)
{
    const BrioClock *clock = &evaluators->model->clock;
    if (!clock->section || clock->history != BRIO_NO_HISTORY || state->moment.has_stored_rates)
        return;
    const GArray *constraints = state->layout->constraints;
    g_autofree bool *is_done = g_new0(bool, constraints->len + 1);
    Rates rates = {.evaluation = brio_evaluation_of(evaluators, state), .is_done = is_done};
    for (guint i = 0; i < constraints->len; i++)
        follow(&rates, g_array_index(constraints, BrioConstraint, i).dof);
    brio_evaluation_clear(&rates.evaluation);
}
