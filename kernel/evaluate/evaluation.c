/* Reading dofs, and computing those that are constrained. */
#include "evaluate/evaluation.h"

#include "model/symbols.h"
#include "state/history.h"
#include "state/inputs.h"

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

/* number + a change that is 0 now, and is the input of this index. */
static brio_tracked add_input(BrioEvaluation *evaluation, brio_tracked number, int input)
{
    if (!evaluation->with_gradients || !evaluation->state->tracks_inputs)
        return number;
    return brio_tracked_add(&evaluation->tape.abi, number, 1,
                            brio_tape_variable(&evaluation->tape, 0, input));
}

void brio_settle_dof(BrioEvaluation *evaluation, int dof, brio_tracked value)
{
    BrioState *state = evaluation->state;
    BrioConstrainedDof *known = &state->constrained[brio_layout_constraint_index(state->layout, dof)];
    if (state->seed && state->seed[dof] != 0)
        value = brio_tracked_add(&evaluation->tape.abi, value, state->seed[dof],
                                 brio_tape_variable(&evaluation->tape, 0, state->layout->unknown_count));
    if (brio_layout_constraint(state->layout, dof)->condition) {
        value = add_input(evaluation, value, brio_dof_input(state->layout, 0, dof));
        value.value += state->pinned_changes ? state->pinned_changes[dof] : 0;
    }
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
        return add_input(evaluation, brio_constant(state->values[dof]),
                         brio_dof_input(state->layout, 0, dof));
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
    const double rate = brio_state_rate(evaluation->state, field, dof, order);
    return add_input(evaluation, brio_chain(&evaluation->tape.abi, rate, 1, &now, &slope),
                     brio_dof_input(evaluation->layout, order, dof));
}

static double read_cell(const BrioEvaluation *evaluation, const BrioSymbol *symbol,
                        const BrioCellPoint *point)
{
    const BrioCell *cell =
        brio_forest_cell(brio_layout_forest(evaluation->layout, symbol->owner), point->cell);
    if (symbol->kind == BRIO_LEAF_CELL_VOLUME)
        return cell->volume;
    const int face = symbol->index < 3 ? point->face : point->rim;
    return face < 0 ? NAN : cell->face_normals[face][symbol->index % 3];
}

double brio_read_uniform(const BrioEvaluation *evaluation, const BrioSymbol *symbol,
                         const BrioCellPoint *point)
{
    switch (symbol->kind) {
    case BRIO_LEAF_TIME:
        return evaluation->state->moment.time;
    case BRIO_LEAF_PARAMETER:
        return evaluation->state
            ->parameters[symbol->time_order * evaluation->model->parameters->len + symbol->index];
    case BRIO_LEAF_WAVE:
        return evaluation->state->wave;
    case BRIO_LEAF_SHIFT:
        return rate_slope(evaluation, symbol->index, symbol->time_order);
    default:
        return point ? read_cell(evaluation, symbol, point) : NAN;
    }
}

brio_tracked brio_track_uniform(BrioEvaluation *evaluation, const BrioSymbol *symbol,
                                const BrioCellPoint *point)
{
    const brio_tracked number = brio_constant(brio_read_uniform(evaluation, symbol, point));
    if (symbol->kind != BRIO_LEAF_PARAMETER || symbol->time_order > 0)
        return number;
    return add_input(evaluation, number, brio_parameter_input(evaluation->layout, symbol->index));
}
