/* The table's functions for formulas, time, the run and messages. */
#include "run/table.h"

#include "discrete/operators.h"
#include "discrete/values.h"
#include "run/accepting.h"
#include "run/calls.h"
#include "run/solving.h"
#include "run/vectors.h"
#include "state/history.h"

#include <string.h>

static const brio_overview *overview(brio_discrete *table)
{
    BrioRun *run = (BrioRun *)table;
    const BrioState *state = run->discrete->state;
    const BrioAdaptivity *adaptivity = run->discrete->adaptivity;
    run->overview = (brio_overview){.size = sizeof(brio_overview),
                                    .unknown_count = state->layout->unknown_count,
                                    .cell_count = brio_layout_cell_count(state->layout),
                                    .time = state->moment.time,
                                    .past_count = state->past_count,
                                    .steps = state->moment.steps,
                                    .iterations = run->iterations,
                                    .adaptations = adaptivity ? adaptivity->steps : 0,
                                    .first_adaptations = adaptivity ? adaptivity->first_steps : 0,
                                    .seconds = brio_report_elapsed(&run->discrete->model->context->report)};
    return &run->overview;
}

static brio_result value(brio_discrete *table, const char *formula, double *number)
{
    GError *error = NULL;
    brio_discrete_value(brio_table_problem(table), formula, NULL, 1, number, &error);
    return brio_table_return(table, error);
}

static brio_result gradient(brio_discrete *table, const char *formula, brio_vector *vector)
{
    GError *error = NULL;
    brio_discrete_gradient(brio_table_problem(table), formula, brio_handle_vector((BrioRun *)table, vector),
                           &error);
    return brio_table_return(table, error);
}

static bool check_step(const brio_discrete *table, double step, GError **error)
{
    return (brio_table_problem(table)->model->clock.section && step > 0) ||
           brio_refuse(error, NULL,
                       "a time step must be above 0, and needs a study that declares BRIO_MARCHING.");
}

static brio_result start(brio_discrete *table, double step)
{
    GError *error = NULL;
    if (check_step(table, step, &error))
        brio_discrete_start(brio_table_problem(table), step, &error);
    return brio_table_return(table, error);
}

static brio_result begin_step(brio_discrete *table, double step, double time)
{
    GError *error = NULL;
    if (check_step(table, step, &error))
        brio_state_advance(brio_table_problem(table)->state, step, time);
    brio_discrete_touch(brio_table_problem(table));
    return brio_table_return(table, error);
}

static double step_error(brio_discrete *table, double nominal_step, int *order)
{
    const BrioDiscrete *discrete = brio_table_problem(table);
    return discrete->model->clock.section ? brio_discrete_step_error(discrete, nominal_step, order) : 0;
}

static brio_result set_rate(brio_discrete *table, int order, double weight, brio_vector *offset)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    BrioState *state = discrete->state;
    if (order < 1 || order > 2 || !state->offsets[order] || offset->kind != BRIO_ALL_DOFS)
        return brio_table_return(table,
                                 g_error_new_literal(BRIO_ERROR, BRIO_ERROR_UNPLACED,
                                                     "a rate has the order 1 or 2 and an offset of all dofs, "
                                                     "and needs a study that declares BRIO_RATES."));
    for (guint stepper = 0; stepper <= discrete->model->clock.steppers->len; stepper++)
        state->weights[stepper][order].value[0] = weight;
    memcpy(state->offsets[order], table->local_array(table, offset, NULL),
           state->layout->dof_count * sizeof(double));
    brio_discrete_touch(discrete);
    return BRIO_SUCCESS;
}

static brio_result adapt(brio_discrete *table, bool *changed)
{
    GError *error = NULL;
    brio_discrete_adapt(brio_table_problem(table), changed, &error);
    return brio_table_return(table, error);
}

static brio_result accept(brio_discrete *table, bool is_last)
{
    GError *error = NULL;
    brio_run_accept((BrioRun *)table, is_last, &error);
    return brio_table_return(table, error);
}

static brio_result reject(brio_discrete *table)
{
    if (!((BrioRun *)table)->accepted.state)
        return brio_solve_failed(table, "no state has been accepted, so there is none to go back to.");
    brio_run_reject((BrioRun *)table);
    return BRIO_SUCCESS;
}

static bool variable(brio_discrete *table, const char *name, double *number)
{
    g_hash_table_insert(((BrioRun *)table)->variables, g_strdup(name), number);
    return brio_run_recall((BrioRun *)table, name, number);
}

static brio_result add_result(brio_discrete *table, const char *name, double number)
{
    GError *error = NULL;
    if (brio_names_check_free(brio_table_problem(table)->reader, name, NULL, &error))
        brio_numbers_set(((BrioRun *)table)->output->study_results, name, number);
    return brio_table_return(table, error);
}

static void add_summary(brio_discrete *table, const char *name, double number)
{
    brio_numbers_set(((BrioRun *)table)->output->summary_numbers, name, number);
}

G_GNUC_PRINTF(3, 0)
static void say(brio_discrete *table, bool is_passing, const char *format, va_list arguments)
{
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    (is_passing ? brio_report_passing : brio_report_line)(&brio_table_problem(table)->model->context->report,
                                                          "%s", line);
}

G_GNUC_PRINTF(2, 0) static void fail(brio_discrete *table, const char *format, va_list arguments)
{
    brio_table_return(table, g_error_new_valist(BRIO_ERROR, BRIO_ERROR_SOLVE, format, arguments));
}

static const char *message(brio_discrete *table)
{
    const GError *failure = ((BrioRun *)table)->failure;
    return failure ? failure->message : "";
}

brio_discrete brio_discrete_table(void)
{
    brio_discrete table = {.size = sizeof(brio_discrete),
                           .overview = overview,
                           .value = value,
                           .gradient = gradient,
                           .start = start,
                           .begin_step = begin_step,
                           .step_error = step_error,
                           .set_rate = set_rate,
                           .adapt = adapt,
                           .accept = accept,
                           .reject = reject,
                           .variable = variable,
                           .add_result = add_result,
                           .add_summary = add_summary,
                           .say = say,
                           .fail = fail,
                           .message = message};
    brio_table_add_vectors(&table);
    brio_table_add_solving(&table);
    return table;
}
