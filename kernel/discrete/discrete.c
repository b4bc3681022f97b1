/* Making a discrete problem, and changing its state. */
#include "discrete/discrete.h"

#include "adapt/adapt.h"
#include "constraints/rates.h"
#include "constraints/start.h"
#include "discrete/advice.h"
#include "discrete/memory.h"
#include "read/clock.h"
#include "read/problem.h"
#include "read/solvers.h"
#include "state/history.h"

#include <string.h>

/* A mesh's plugin may read a field as it builds its cells, before that field's section has had its turn. */
static bool read_and_initialise(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    BrioReader *reader = ((BrioDiscrete *)evaluation)->reader;
    return brio_names_resolve(reader, field->mesh, error) && brio_names_resolve(reader, field, error) &&
           brio_initialise_field(evaluation, field, error);
}

BrioDiscrete *brio_discrete_declare(BrioModel *model, GError **error)
{
    BrioDiscrete *discrete = g_new0(BrioDiscrete, 1);
    discrete->model = model;
    discrete->evaluators = brio_evaluators_new(model);
    discrete->reader = brio_reader_new(model, discrete->evaluators);
    if (!brio_declare_model(discrete->reader, error)) {
        brio_discrete_free(discrete);
        return NULL;
    }
    g_autoptr(BrioLayout) layout = brio_layout_new(model, NULL, error);
    discrete->state = brio_state_new(layout, NULL);
    discrete->loading = brio_initialiser_of(discrete->evaluators, discrete->state);
    discrete->loading.evaluation.require = read_and_initialise;
    discrete->reader->loading = &discrete->loading.evaluation;
    return discrete;
}

bool brio_discrete_read(BrioDiscrete *discrete, bool takes_steps, GError **error)
{
    if (!brio_read_model(discrete->reader, error))
        return false;
    discrete->newton = brio_newton_read(discrete->model, takes_steps, error);
    const BrioSection *adapt = brio_document_find(discrete->model->document, "adapt", NULL);
    if (discrete->newton && adapt)
        discrete->adaptivity = brio_adaptivity_read(discrete->reader, adapt, error);
    return !*error;
}

bool brio_discrete_complete(BrioDiscrete *discrete, GError **error)
{
    BrioModel *model = discrete->model;
    if (model->fields->len == 0)
        return brio_refuse(error, model->document->path,
                           "there is nothing to solve. A problem has a [mesh], a [field] and an [equation].");
    if (!brio_clock_choose_steppers(model, error))
        return false;
    discrete->forms = brio_forms_new(discrete->evaluators, error);
    if (!discrete->forms || !brio_complete_state(&discrete->loading, error))
        return false;
    discrete->reader->loading = NULL;
    brio_advise_on_model(discrete);
    return brio_discrete_start(discrete, model->clock.first_step, error);
}

void brio_discrete_free(BrioDiscrete *discrete)
{
    brio_initialiser_clear(&discrete->loading);
    g_clear_pointer(&discrete->newton, brio_newton_free);
    g_clear_pointer(&discrete->assembler, brio_assembler_free);
    g_clear_pointer(&discrete->bounds, brio_bounds_free);
    g_clear_pointer(&discrete->linearised, brio_state_unref);
    g_clear_pointer(&discrete->state, brio_state_unref);
    g_clear_pointer(&discrete->adaptivity, brio_adaptivity_free);
    g_clear_pointer(&discrete->forms, g_ptr_array_unref);
    g_clear_pointer(&discrete->switches, g_ptr_array_unref);
    brio_reader_free(discrete->reader);
    brio_evaluators_free(discrete->evaluators);
    brio_model_free(discrete->model);
    g_free(discrete);
}

void brio_discrete_touch(BrioDiscrete *discrete)
{
    discrete->is_stale = true;
    discrete->has_gradients = false;
    discrete->is_measured = false;
}

void brio_discrete_outdate(BrioDiscrete *discrete)
{
    if (discrete->assembler)
        brio_assembler_forget_calls(discrete->assembler);
    brio_state_outdate(discrete->state, true);
    brio_discrete_touch(discrete);
}

void brio_discrete_enter(BrioDiscrete *discrete, BrioState *state)
{
    if (state->layout != discrete->state->layout) {
        brio_newton_reset(discrete->newton);
        g_clear_pointer(&discrete->assembler, brio_assembler_free);
        g_clear_pointer(&discrete->bounds, brio_bounds_free);
        g_clear_pointer(&discrete->linearised, brio_state_unref);
        discrete->layout_count++;
    }
    if (discrete->assembler)
        brio_assembler_forget_calls(discrete->assembler);
    brio_state_unref(discrete->state);
    discrete->state = state;
    discrete->newton->can_reuse = false;
    discrete->is_predicted = false;
    brio_follow_formula_rates(discrete->evaluators, state);
    brio_discrete_touch(discrete);
    discrete->is_stale = false;
}

void brio_discrete_restore(BrioDiscrete *discrete, const BrioState *snapshot)
{
    const bool has_moved = snapshot->layout != discrete->state->layout ||
                           memcmp(snapshot->parameters, discrete->state->parameters,
                                  discrete->model->parameters->len * sizeof(double)) != 0;
    BrioState *state = brio_state_copy(snapshot);
    brio_state_prepare(state);
    brio_state_weigh(state);
    brio_discrete_enter(discrete, state);
    /* The layout's transforms follow the parameters. This cannot fail, since it has been done before. */
    g_autoptr(GError) ignored = NULL;
    brio_state_outdate(state, true);
    if (has_moved)
        brio_follow_parameters(discrete->evaluators, state, &ignored);
}

bool brio_discrete_start(BrioDiscrete *discrete, double step, GError **error)
{
    brio_discrete_touch(discrete);
    discrete->is_stale = false; /* the initial state is as its formulas give it, without the conditions */
    BrioState *state = discrete->state;
    if (!brio_start_state(discrete->evaluators, state, step, error))
        return false;
    brio_reset_memory(discrete);
    if (!g_ptr_array_find_with_equal_func(state->kept_names, BRIO_INITIAL_CHANGES, g_str_equal, NULL))
        return true;
    for (int age = 0; age <= state->past_count; age++) {
        BrioVector *level = state->levels->pdata[age];
        brio_vector_combine(level, 1, brio_state_kept(state, BRIO_INITIAL_CHANGES), 1, level);
    }
    return true;
}

bool brio_discrete_set_parameter(BrioDiscrete *discrete, const BrioParameter *parameter, double value,
                                 GError **error)
{
    discrete->state->parameters[parameter->index] = value;
    brio_discrete_outdate(discrete);
    return brio_follow_parameters(discrete->evaluators, discrete->state, error);
}

bool brio_discrete_adapt(BrioDiscrete *discrete, bool *changed, GError **error)
{
    *changed = false;
    if (!discrete->adaptivity)
        discrete->adaptivity = brio_adaptivity_read(discrete->reader, NULL, error);
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    BrioState *adapted = NULL;
    if (!discrete->adaptivity || !brio_adapt(discrete->adaptivity, &evaluation, &adapted, error))
        return false;
    *changed = adapted != NULL;
    if (adapted)
        brio_discrete_enter(discrete, adapted);
    return true;
}
