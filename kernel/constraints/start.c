/* Completing a layout, and filling a history. */
#include "constraints/start.h"

#include "constraints/axis.h"
#include "constraints/dirichlet.h"
#include "constraints/motion.h"
#include "constraints/seams.h"
#include "constraints/turns.h"
#include "evaluate/quantities.h"
#include "state/history.h"
#include "state/nodes.h"

#include <string.h>

/* The initial rates come from differences over this fraction of the first step. */
static const double DIFFERENCE_STEP = 1. / 8;

static brio_tracked follow_quantity(BrioTape *tape, const BrioConstraint *constraint)
{
    return brio_quantity_evaluate((BrioEvaluation *)tape, constraint->field);
}

/* The constraints that a field has by its nature. A solved integral has an equation instead. */
static void constrain_field(BrioLayout *layout, const BrioField *field)
{
    const BrioSlice *slice = brio_layout_slice(layout, field);
    if (slice->space && field->kind != BRIO_FIELD_REFERENCE)
        brio_constrain_hanging(layout, field);
    if (slice->space && field->kind == BRIO_FIELD_POSITION) {
        brio_constrain_motion(layout, field->mesh);
        brio_constrain_seams(layout, field->mesh);
    }
    if (layout->model->variant.span && !field->mesh && !brio_field_is_measured(field))
        brio_hold_dof(layout, field, slice->first);
    else if (field->quantity && field->quantity->is_solved && field->quantity->kind != BRIO_INTEGRAL) {
        const BrioConstraint constraint = {
            .dof = slice->first, .field = field, .changes = true, .function = follow_quantity, .scale = 1};
        brio_layout_constrain(layout, constraint, NULL);
    }
}

bool brio_complete_state(BrioInitialiser *initialiser, GError **error)
{
    BrioEvaluation *evaluation = &initialiser->evaluation;
    const BrioModel *model = evaluation->model;
    BRIO_TIMED(&model->context->report, BRIO_PHASE_MESH);
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (field->kind == BRIO_FIELD_REFERENCE && field->components &&
            !brio_evaluation_require(evaluation, field, error))
            return false;
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (field->components && !brio_layout_add_field(evaluation->layout, field, error))
            return false;
    brio_state_grow(evaluation->state);
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        constrain_field(evaluation->layout, field);
    if (!brio_apply_conditions(evaluation, error))
        return false;
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (!brio_tie_turns(evaluation, field, error) || !brio_constrain_axis(evaluation, field, error))
            return false;
    if (!brio_layout_number(evaluation->layout, error))
        return false;
    brio_state_prepare(evaluation->state);
    brio_state_forget_positions(evaluation->state, false);
    return true;
}

BrioState *brio_state_on(BrioEvaluators *evaluators, const GPtrArray *splits, const double *parameters,
                         GError **error)
{
    g_autoptr(BrioLayout) layout = brio_layout_new(evaluators->model, splits, error);
    if (!layout)
        return NULL;
    g_autoptr(BrioState) state = brio_state_new(layout, parameters);
    g_auto(BrioInitialiser) initialiser = brio_initialiser_of(evaluators, state);
    return brio_complete_state(&initialiser, error) ? g_steal_pointer(&state) : NULL;
}

/* Adds the derivatives of the initial formulas to the last rates, by central differences of fourth order.
 * The weights sum to zero, so the dofs one step back can be subtracted against rounding. */
static bool differentiate_initial(BrioEvaluators *evaluators, BrioState *state, double step, GError **error)
{
    static const double weights[3][5] = {{0}, {1, -8, 0, 8, -1}, {-1, 16, -30, 16, -1}};
    const double delta = DIFFERENCE_STEP * step;
    for (int point = 0; point < 5; point++) {
        if (!brio_set_initial(evaluators, state, state->moment.time + (point - 2) * delta, error))
            return false;
        for (int order = 1; order <= 2; order++) {
            const double weight = weights[order][point] / (12 * pow(delta, order));
            for (int dof = 0; dof < state->layout->dof_count; dof++)
                brio_state_last_rate(state, order)[dof] +=
                    weight * (state->values[dof] - brio_state_past(state, 1)[dof]);
        }
    }
    return true;
}

bool brio_start_state(BrioEvaluators *evaluators, BrioState *state, double step, GError **error)
{
    const BrioClock *clock = &evaluators->model->clock;
    const bool is_exact = clock->history == BRIO_EXACT;
    const size_t size = state->layout->dof_count * sizeof(double);
    state->moment = (BrioMoment){.time = clock->start, .has_stored_rates = true};
    for (int k = 0; k <= BRIO_MAX_PAST; k++)
        state->moment.steps[k] = step;
    for (int order = 1; clock->section && order <= 2; order++)
        memset(brio_state_last_rate(state, order), 0, size);

    for (int age = state->past_count; is_exact && age > 0; age--) {
        if (!brio_set_initial(evaluators, state, clock->start - age * step, error))
            return false;
        memcpy(brio_state_past(state, age), state->values, size);
    }
    if ((is_exact && !differentiate_initial(evaluators, state, step, error)) ||
        !brio_set_initial(evaluators, state, clock->start, error))
        return false;
    for (int age = state->past_count; !is_exact && age > 0; age--)
        memcpy(brio_state_past(state, age), state->values, size);
    brio_state_weigh(state);
    return true;
}
