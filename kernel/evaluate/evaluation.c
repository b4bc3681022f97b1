/* Reading dofs, and computing those that are constrained. */
#include "evaluate/evaluation.h"

#include "model/symbols.h"
#include "state/history.h"

BrioEvaluation brio_evaluation_of(BrioEvaluators *evaluators, BrioState *state)
{
    return (BrioEvaluation){
        .tape = {.abi.host = evaluators->model->host.services, .arena = state ? state->arena : NULL},
        .evaluators = evaluators,
        .model = evaluators->model,
        .state = state,
        .layout = state ? state->layout : NULL};
}

bool brio_evaluation_require_all(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    if (!evaluation->with_gradients)
        return brio_evaluation_require(evaluation, field, error);
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
    for (int dof = slice->first; dof < slice->first + slice->count; dof++)
        if (brio_layout_constraint(evaluation->layout, dof))
            brio_read_dof(evaluation, dof);
    return true;
}

void brio_settle_dof(BrioEvaluation *evaluation, int dof, brio_tracked value)
{
    BrioState *state = evaluation->state;
    BrioConstrainedDof *known = &state->constrained[brio_layout_constraint_index(state->layout, dof)];
    if (state->seed && state->seed[dof] != 0)
        value = brio_tracked_add(&evaluation->tape.abi, value, state->seed[dof],
                                 brio_tape_variable(&evaluation->tape, 0, state->layout->unknown_count));
    state->values[dof] = state->lag ? value.value - state->lag[dof] : value.value;
    known->gradient = value.gradient;
    known->stage = BRIO_DONE;
}

/* scale x function + the sum of weight x master */
static brio_tracked compute(BrioEvaluation *evaluation, const BrioConstraint *constraint)
{
    const BrioSparseEntry *masters = brio_layout_masters(evaluation->layout, constraint);
    const brio_tracked own =
        constraint->function ? constraint->function(&evaluation->tape, constraint) : brio_constant(0);
    if (constraint->master_count == 0 && constraint->scale == 1)
        return own;
    const int count = constraint->master_count + 1;
    g_autofree brio_tracked *terms = g_new(brio_tracked, count);
    g_autofree double *weights = g_new(double, count);
    terms[0] = own;
    weights[0] = constraint->scale;
    double sum = weights[0] * own.value;
    for (int i = 1; i < count; i++) {
        terms[i] = brio_read_dof(evaluation, masters[i - 1].index);
        weights[i] = masters[i - 1].weight;
        sum += weights[i] * terms[i].value;
    }
    return brio_chain(&evaluation->tape.abi, sum, count, terms, weights);
}

brio_tracked brio_read_dof(BrioEvaluation *evaluation, int dof)
{
    const BrioState *state = evaluation->state;
    const int link = state->layout->links[dof];
    if (!evaluation->with_gradients || link == BRIO_FIXED)
        return brio_constant(state->values[dof]);
    if (link >= 0)
        return brio_tape_variable(&evaluation->tape, state->values[dof], link);

    const BrioConstraint *constraint = brio_layout_constraint(state->layout, dof);
    BrioConstrainedDof *known = &state->constrained[brio_layout_constraint_index(state->layout, dof)];
    if (known->stage == BRIO_BEGUN) {
        GError *error = NULL;
        brio_refuse(
            &error, constraint->field->section->location,
            "a value of %s is defined by itself, through a condition, a quantity or the mesh's motion. "
            "Break the cycle with an [unknown] and its residual.",
            constraint->field->name);
        return brio_tape_fail(&evaluation->tape, error);
    }
    if (known->stage == BRIO_UNTOUCHED) {
        known->stage = BRIO_BEGUN;
        brio_settle_dof(evaluation, dof, compute(evaluation, constraint));
    }
    return (brio_tracked){state->values[dof], known->gradient};
}

/* d(time derivative)/d(dof): the stepper's weight of the present value, or a power of the shift. */
static double rate_slope(const BrioEvaluation *evaluation, int stepper, int order)
{
    if (evaluation->shift)
        return pow(*evaluation->shift, order);
    return evaluation->state->weights[stepper][order].value[0];
}

brio_tracked brio_read_rate(BrioEvaluation *evaluation, const BrioField *field, int dof, int order)
{
    const brio_tracked now = brio_read_dof(evaluation, dof);
    if (order == 0)
        return now;
    if (evaluation->is_initial)
        return brio_constant(0);
    const double slope = rate_slope(evaluation, field->stepper, order);
    return brio_chain(&evaluation->tape.abi, brio_state_rate(evaluation->state, field, dof, order), 1, &now,
                      &slope);
}

double brio_read_uniform(const BrioEvaluation *evaluation, const BrioSymbol *symbol, int face)
{
    switch (symbol->kind) {
    case BRIO_LEAF_TIME:
        return evaluation->state->moment.time;
    case BRIO_LEAF_PARAMETER:
        return evaluation->state->parameters[symbol->index];
    case BRIO_LEAF_SHIFT:
        return rate_slope(evaluation, symbol->index, symbol->time_order);
    default:
        return face < 0 ? NAN : ((const BrioCell *)symbol->owner)->face_normals[face][symbol->index];
    }
}
