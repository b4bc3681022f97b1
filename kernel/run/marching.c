/* Steps, time derivatives and switches, as a study calls for them. */
#include "run/marching.h"

#include "discrete/operators.h"
#include "evaluate/point.h"
#include "model/switches.h"
#include "run/calls.h"
#include "state/history.h"

#include <string.h>

/* A search for a switch looks at no fewer times than the first of these, and at no more than the second. */
enum { LEAST_SAMPLES = 16, MOST_SAMPLES = 4096 };

static brio_result refuse(brio_discrete *table, const char *message)
{
    return brio_table_return(table, g_error_new_literal(BRIO_ERROR, BRIO_ERROR_UNPLACED, message));
}

static brio_result check_step(brio_discrete *table, double step)
{
    if (brio_table_problem(table)->model->clock.section && step > 0)
        return BRIO_SUCCESS;
    return refuse(table, "a time step must be above 0, and needs a study that declares BRIO_MARCHING.");
}

static brio_result check_rate(brio_discrete *table, int order, brio_vector *vector)
{
    const BrioState *state = brio_table_problem(table)->state;
    int64_t count = 0;
    table->local_array(table, vector, &count);
    if (order >= 1 && order <= 2 && state->offsets[order] && count == state->layout->dof_count)
        return BRIO_SUCCESS;
    return refuse(
        table,
        "a rate has the order 1 or 2 and a vector of all dofs, and needs a study that declares BRIO_RATES.");
}

static brio_result start(brio_discrete *table, double step)
{
    BRIO_TRY(check_step(table, step));
    GError *error = NULL;
    ((BrioRun *)table)->iterations = 0;
    brio_table_problem(table)->newton->can_reuse = false;
    brio_discrete_start(brio_table_problem(table), step, &error);
    return brio_table_return(table, error);
}

static brio_result set_time(brio_discrete *table, double time)
{
    BRIO_TRY(check_step(table, 1));
    brio_table_problem(table)->state->moment.time = time;
    brio_discrete_touch(brio_table_problem(table));
    return BRIO_SUCCESS;
}

static brio_result begin_step(brio_discrete *table, double step, double time)
{
    BRIO_TRY(check_step(table, step));
    brio_state_advance(brio_table_problem(table)->state, step, time);
    return set_time(table, time);
}

/* The present rates, or with the order 0 the steppers' estimates of the error. */
static void combine(const BrioState *state, int order, double *dofs)
{
    BRIO_FOR_EACH (const BrioField, field, state->layout->model->fields) {
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        for (int dof = slice->first; dof < slice->first + slice->count; dof++) {
            if (field->kind == BRIO_FIELD_REFERENCE)
                dofs[dof] = 0;
            else if (order == 0)
                dofs[dof] = brio_state_combine(state, &state->weights[field->stepper][BRIO_STEP_ERROR], dof);
            else
                dofs[dof] = brio_state_rate(state, field, dof, order);
        }
    }
}

static brio_result step_error(brio_discrete *table, brio_vector *error)
{
    BRIO_TRY(check_step(table, 1));
    BRIO_TRY(check_rate(table, 1, error));
    combine(brio_table_problem(table)->state, 0, table->local_array(table, error, NULL));
    return BRIO_SUCCESS;
}

static brio_result get_rate(brio_discrete *table, int order, int age, brio_vector *rate)
{
    const BrioState *state = brio_table_problem(table)->state;
    BRIO_TRY(check_rate(table, order, rate));
    if (age == 0) {
        combine(state, order, table->local_array(table, rate, NULL));
        return BRIO_SUCCESS;
    }
    if (age != 1 || state->moment.has_stored_rates)
        return refuse(table, "the only earlier rates are those at the start of the step that has begun.");
    memcpy(table->local_array(table, rate, NULL), brio_state_last_rate(state, order),
           state->layout->dof_count * sizeof(double));
    return BRIO_SUCCESS;
}

static brio_result set_rate(brio_discrete *table, int order, double weight, brio_vector *offset)
{
    BRIO_TRY(check_rate(table, order, offset));
    BrioDiscrete *discrete = brio_table_problem(table);
    BrioState *state = discrete->state;
    discrete->newton->can_reuse &= state->weights[0][order].value[0] == weight;
    for (guint stepper = 0; stepper <= discrete->model->clock.steppers->len; stepper++)
        state->weights[stepper][order].value[0] = weight;
    memcpy(state->offsets[order], table->local_array(table, offset, NULL),
           state->layout->dof_count * sizeof(double));
    brio_discrete_touch(discrete);
    return BRIO_SUCCESS;
}

static brio_result store_rates(brio_discrete *table)
{
    BRIO_TRY(check_step(table, 1));
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    if (!discrete->is_stale || brio_discrete_residual(discrete, NULL, &error))
        brio_state_store_rates(discrete->state);
    discrete->has_gradients = false;
    discrete->newton->can_reuse = false;
    return brio_table_return(table, error);
}

/* Whether any switch stands otherwise at a time than in `first`. With `stores` it fills that in. */
static bool differs(const BrioDiscrete *discrete, double time, brio_tracked *first, bool stores)
{
    const GPtrArray *switches = discrete->switches;
    BrioState then = *discrete->state; /* a view, which owns nothing */
    then.moment.time = time;
    g_auto(BrioEvaluation) evaluation = brio_evaluation_of(discrete->evaluators, &then);
    g_autofree brio_tracked *values = g_new(brio_tracked, switches->len);
    brio_point_evaluate(
        brio_point_evaluator_for(discrete->evaluators, (int)switches->len, (BrioNode *)switches->pdata),
        &evaluation, NULL, NULL, stores ? first : values);
    for (guint i = 0; !stores && i < switches->len; i++)
        if (values[i].value != first[i].value && !(isnan(values[i].value) && isnan(first[i].value)))
            return true;
    return false;
}

/* It samples the interval, and then bisects down to neighbouring doubles. */
static double next_switch(brio_discrete *table, double from, double to, double spacing)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    if (!discrete->switches)
        discrete->switches = brio_model_switches(discrete->model);
    if (discrete->switches->len == 0 || !(to > from))
        return INFINITY;
    g_autofree brio_tracked *first = g_new(brio_tracked, discrete->switches->len);
    differs(discrete, from, first, true);
    const int count = (int)fmin(fmax((to - from) / spacing, LEAST_SAMPLES), MOST_SAMPLES);
    double before = from;
    for (int i = 1; i <= count; i++) {
        double after = i == count ? to : from + (to - from) * i / count;
        if (!differs(discrete, after, first, false))
            before = after;
        while (before < after) {
            const double middle = before + (after - before) / 2;
            if (middle <= before || middle >= after)
                return before;
            if (differs(discrete, middle, first, false))
                after = middle;
            else
                before = middle;
        }
    }
    return INFINITY;
}

void brio_table_add_marching(brio_discrete *table)
{
    table->start = start;
    table->begin_step = begin_step;
    table->step_error = step_error;
    table->set_time = set_time;
    table->get_rate = get_rate;
    table->set_rate = set_rate;
    table->store_rates = store_rates;
    table->next_switch = next_switch;
}
