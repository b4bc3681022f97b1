/* Steps, time derivatives and switches, as a study calls for them. */
#include "run/marching.h"

#include "discrete/memory.h"
#include "discrete/operators.h"
#include "evaluate/point.h"
#include "model/switches.h"
#include "run/calls.h"
#include "run/vectors.h"
#include "state/history.h"

#include <string.h>

/* A search for a switch looks at no fewer times than the first of these, and at no more than the second. */
enum { LEAST_SAMPLES = 16, MOST_SAMPLES = 4096 };

static bool can_step(brio_discrete *table, double step, const char *function)
{
    return brio_table_expect(table, brio_table_problem(table)->model->clock.section, function,
                             "the declaration BRIO_MARCHING") &&
           brio_table_expect(table, step > 0, function, "a step above 0");
}

/* The entries of a vector for a rate of this order; NULL after a misuse. */
static double *rate_entries(brio_discrete *table, int order, brio_vector *handle, const char *function)
{
    const BrioVector *vector = brio_handle_vector(table, handle, BRIO_ALL_DOFS, function);
    const bool has_rate = (order == 1 || order == 2) && brio_table_problem(table)->state->offsets[order];
    if (!vector ||
        !brio_table_expect(table, has_rate, function, "the order 1 or 2, and the declaration BRIO_RATES"))
        return NULL;
    return brio_vector_entries(vector);
}

/* Solves F(t, u, 0, 0) = 0, since the rates that are stored at the start are 0, and makes that the past too.
 */
static void settle(BrioDiscrete *discrete, GError **error)
{
    brio_discrete_outdate(discrete);
    const bool solved = brio_discrete_solve(discrete, NULL, error) && brio_discrete_refresh(discrete, error);
    discrete->newton->can_reuse = false;
    const BrioState *state = discrete->state;
    for (int age = 1; solved && age <= state->past_count; age++)
        brio_vector_copy(state->levels->pdata[age], state->levels->pdata[0]);
    if (!solved && !g_error_matches(*error, BRIO_ERROR, BRIO_ERROR_STOPPED))
        g_prefix_error(error, "the steady state to start from was not found from the initial values: ");
}

static brio_result start(brio_discrete *table, double step)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    ((BrioRun *)table)->iterations = 0;
    discrete->newton->can_reuse = false;
    if (discrete->model->clock.section && !can_step(table, step, __func__))
        return brio_table_return(table, NULL);
    /* A mesh that was made for the initial state takes the initial formulas afresh. */
    const BrioState *accepted = ((BrioRun *)table)->accepted.state;
    const BrioClock *clock = &discrete->model->clock;
    if (discrete->model->source->remeshing &&
        !(clock->section && accepted && accepted->moment.time == clock->start))
        brio_refuse(&error, discrete->model->document->path,
                    "a study goes back to the start, which it cannot do across remeshings. Leave out "
                    "[remesh], or that study.");
    else if (brio_discrete_start(discrete, step, &error) && discrete->model->clock.starts_steady)
        settle(discrete, &error);
    if (!error && discrete->model->clock.section)
        brio_keep_memory(discrete, &error); /* the first step goes on from the initial strains */
    return brio_table_return(table, error);
}

static brio_result set_time(brio_discrete *table, double time)
{
    if (can_step(table, 1, __func__))
        brio_table_problem(table)->state->moment.time = time;
    brio_discrete_touch(brio_table_problem(table));
    return brio_table_return(table, NULL);
}

static brio_result begin_step(brio_discrete *table, double step, double time)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    if (!can_step(table, step, __func__) || !brio_discrete_refresh(discrete, &error))
        return brio_table_return(table, error);
    brio_recall_memory(discrete);
    brio_state_advance(discrete->state, step, time);
    return set_time(table, time);
}

/* The present rates, or with the order 0 the steppers' estimates of the error. */
static void combine(const BrioState *state, int order, double *dofs)
{
    BRIO_FOR_EACH (const BrioField, field, state->layout->model->fields) {
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        for (int dof = slice->first; dof < slice->first + slice->count; dof++) {
            if (brio_field_is_given(field))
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
    double *entries = can_step(table, 1, __func__) ? rate_entries(table, 1, error, __func__) : NULL;
    if (entries)
        combine(brio_table_problem(table)->state, 0, entries);
    return brio_table_return(table, NULL);
}

static brio_result get_step_weights(brio_discrete *table, int order, int level, brio_vector *handle)
{
    const BrioState *state = brio_table_problem(table)->state;
    double *entries = can_step(table, 1, __func__) ? rate_entries(table, order, handle, __func__) : NULL;
    if (!entries || !brio_table_expect(table, level >= 0 && level <= state->past_count + 2, __func__,
                                       "a level of the history"))
        return brio_table_return(table, NULL);
    BRIO_FOR_EACH (const BrioField, field, state->layout->model->fields) {
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        const brio_weights *weights = &state->weights[field->stepper][order];
        const double of_rates[] = {0, weights->rate, weights->acceleration};
        const double weight =
            level <= state->past_count ? weights->value[level] : of_rates[level - state->past_count];
        for (int dof = slice->first; dof < slice->first + slice->count; dof++)
            entries[dof] = brio_field_is_given(field) ? 0 : weight;
    }
    return brio_table_return(table, NULL);
}

static brio_result get_rate(brio_discrete *table, int order, int age, brio_vector *rate)
{
    const BrioState *state = brio_table_problem(table)->state;
    double *entries = rate_entries(table, order, rate, __func__);
    const bool has_begun = state->layout->model->clock.section && !state->moment.has_stored_rates;
    if (entries && age == 0)
        combine(state, order, entries);
    else if (entries &&
             brio_table_expect(table, age == 1 && has_begun, __func__, "the age 0, or 1 within a step"))
        memcpy(entries, brio_state_last_rate(state, order), state->layout->dof_count * sizeof(double));
    return brio_table_return(table, NULL);
}

static brio_result set_rate(brio_discrete *table, int order, double weight, brio_vector *offset)
{
    const double *entries = rate_entries(table, order, offset, __func__);
    if (!entries)
        return brio_table_return(table, NULL);
    BrioDiscrete *discrete = brio_table_problem(table);
    BrioState *state = discrete->state;
    discrete->newton->can_reuse &= state->weights[0][order].value[0] == weight;
    for (guint stepper = 0; stepper <= discrete->model->clock.steppers->len; stepper++)
        state->weights[stepper][order].value[0] = weight;
    memcpy(state->offsets[order], entries, state->layout->dof_count * sizeof(double));
    brio_discrete_touch(discrete);
    return brio_table_return(table, NULL);
}

static brio_result store_rates(brio_discrete *table)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    if (can_step(table, 1, __func__) && brio_discrete_refresh(discrete, &error))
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
    table->get_step_weights = get_step_weights;
    table->get_rate = get_rate;
    table->set_rate = set_rate;
    table->store_rates = store_rates;
    table->next_switch = next_switch;
}
