/* Linear multistep formulas on the history of a state. */
#include "state/history.h"

#include <string.h>

/* The sum of w_k u_k over the levels k, plus the weighted rate and acceleration one step back. */
double brio_state_combine(const BrioState *state, const brio_weights *weights, int dof)
{
    double sum = weights->rate * brio_state_last_rate(state, 1)[dof] +
                 weights->acceleration * brio_state_last_rate(state, 2)[dof];
    for (int age = 0; age <= state->past_count; age++)
        sum += weights->value[age] * brio_state_past(state, age)[dof];
    return sum;
}

static brio_weights find_weights(const BrioState *state, const BrioInstance *stepper,
                                 brio_step_formula formula)
{
    const brio_time_stepper *plugin = stepper->functions;
    brio_weights weights = {0};
    if (state->moment.has_stored_rates) {
        weights.rate = formula == BRIO_FIRST_DERIVATIVE;
        weights.acceleration = formula == BRIO_SECOND_DERIVATIVE;
    } else if (plugin->past_count(stepper->self, formula) <= state->past_count) {
        plugin->weights(stepper->self, formula, state->moment.steps, &weights);
    }
    return weights;
}

void brio_state_weigh(BrioState *state)
{
    const BrioModel *model = state->layout->model;
    if (!model->clock.section)
        return;
    for (guint s = 0; s < model->clock.steppers->len; s++)
        for (int formula = 0; formula < 3; formula++)
            state->weights[s][formula] = find_weights(state, model->clock.steppers->pdata[s], formula);
    BRIO_FOR_EACH (const BrioField, field, model->fields) {
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        if (brio_field_is_given(field))
            continue;
        for (int order = 1; order <= 2; order++) {
            brio_weights of_the_past = state->weights[field->stepper][order];
            of_the_past.value[0] = 0;
            for (int dof = slice->first; dof < slice->first + slice->count; dof++)
                state->offsets[order][dof] = brio_state_combine(state, &of_the_past, dof);
        }
    }
}

static void store_rates(BrioState *state)
{
    BRIO_FOR_EACH (const BrioField, field, state->layout->model->fields) {
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        if (brio_field_is_given(field))
            continue;
        for (int order = 1; order <= 2; order++)
            for (int dof = slice->first; dof < slice->first + slice->count; dof++)
                brio_state_last_rate(state, order)[dof] = brio_state_rate(state, field, dof, order);
    }
}

void brio_state_store_rates(BrioState *state)
{
    store_rates(state);
    state->moment.has_stored_rates = true;
    brio_state_weigh(state);
}

void brio_state_advance(BrioState *state, double step, double time)
{
    store_rates(state);
    BrioVector *oldest = g_ptr_array_steal_index(state->levels, state->past_count);
    brio_vector_copy(oldest, state->levels->pdata[0]);
    g_ptr_array_insert(state->levels, 1, oldest);

    BrioMoment moment = {.time = time, .steps = {step}};
    memcpy(moment.steps + 1, state->moment.steps, BRIO_MAX_PAST * sizeof(double));
    state->moment = moment;
    brio_state_weigh(state);
}
