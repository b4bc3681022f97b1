/* The table's functions for fields, formulas, the run and messages. */
#include "run/table.h"

#include "discrete/operators.h"
#include "discrete/values.h"
#include "formula/lexer.h"
#include "run/accepting.h"
#include "run/calls.h"
#include "run/factors.h"
#include "run/files.h"
#include "run/hooks.h"
#include "run/marching.h"
#include "run/sensitivities.h"
#include "run/solving.h"
#include "run/variants.h"
#include "run/vectors.h"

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
                                    .starts_steady = run->discrete->model->clock.starts_steady,
                                    .has_history = run->discrete->model->clock.history != BRIO_NO_HISTORY,
                                    .iterations = run->iterations,
                                    .adaptations = adaptivity ? adaptivity->steps : 0,
                                    .first_adaptations = adaptivity ? adaptivity->first_steps : 0,
                                    .seconds = brio_report_elapsed(&run->discrete->model->context->report)};
    run->overview.newton_tolerance = run->discrete->newton->settings.tolerance;
    const brio_declaration *running = run->studies->pdata[MIN(run->study, run->studies->len - 1)];
    run->overview.refinement = run->discrete->model->variant.refinement;
    run->overview.is_variant = run->parent != NULL;
    run->overview.is_steady = !run->discrete->model->clock.section && !running->is_unsteady;
    run->overview.has_point_state = brio_model_remembers(run->discrete->model);
    run->overview.has_accepted = run->accepted.state != NULL;
    run->overview.quantity_count = (int)run->output->results->len;
    run->overview.tableau = run->discrete->model->clock.tableau;
    return &run->overview;
}

static brio_result value(brio_discrete *table, const char *formula, double *number)
{
    GError *error = NULL;
    const bool is_odd_name = formula && !brio_is_name(formula); /* as that of a result of drag-force is */
    const double *result =
        is_odd_name ? brio_numbers_find(brio_table_problem(table)->reader->results, formula) : NULL;
    if (result)
        *number = *result;
    else if (brio_table_expect(table, formula, __func__, "a formula"))
        brio_discrete_value(brio_table_problem(table), formula, NULL, 1, number, &error);
    return brio_table_return(table, error);
}

static brio_result gradient(brio_discrete *table, const char *formula, brio_vector *handle)
{
    GError *error = NULL;
    BrioVector *vector = brio_handle_vector(table, handle, BRIO_UNKNOWNS, __func__);
    if (vector && brio_table_expect(table, formula, __func__, "a formula"))
        brio_discrete_gradient(brio_table_problem(table), formula, vector, &error);
    return brio_table_return(table, error);
}

static bool view_field(brio_discrete *table, int index, brio_field_view *view)
{
    const BrioDiscrete *discrete = brio_table_problem(table);
    const BrioLayout *layout = discrete->state->layout;
    const BrioScales *scales = discrete->newton->scales;
    int block = 0;
    BRIO_FOR_EACH (const BrioField, field, discrete->model->fields) {
        const bool is_block = scales && brio_layout_has_unknowns(layout, field);
        block += is_block;
        if (!brio_field_is_primary(field) || index-- != 0)
            continue;
        const BrioSlice *slice = brio_layout_slice(layout, field);
        const BrioInstance *stepper = brio_item_or_null(discrete->model->clock.steppers, field->stepper);
        const int unused = slice->space ? field->components : 0; /* the dofs of node 0 */
        const brio_field_view whole = {view->size,
                                       field->name,
                                       slice->first + unused,
                                       slice->count - unused,
                                       field->components,
                                       field->time_order,
                                       stepper ? ((const brio_time_stepper *)stepper->functions)->order : 0,
                                       is_block ? scales->sizes[block - 1] : 0,
                                       field->mesh ? field->mesh->degree : 0};
        memcpy(view, &whole, MIN(view->size, sizeof whole));
        return true;
    }
    return false;
}

static brio_result adapt(brio_discrete *table, bool *changed)
{
    GError *error = NULL;
    if (brio_table_expect_idle(table, __func__) && brio_discrete_refresh(brio_table_problem(table), &error))
        brio_discrete_adapt(brio_table_problem(table), changed ? changed : &(bool){false}, &error);
    return brio_table_return(table, error);
}

static brio_result accept(brio_discrete *table, bool is_last)
{
    GError *error = NULL;
    if (brio_table_expect_idle(table, __func__) && !((BrioRun *)table)->misuse)
        brio_run_accept((BrioRun *)table, is_last, &error);
    return brio_table_return(table, error);
}

static brio_result reject(brio_discrete *table)
{
    if (!((BrioRun *)table)->accepted.state)
        return brio_solve_failed(table, "no state has been accepted, so there is none to go back to.");
    if (brio_table_expect_idle(table, __func__))
        brio_run_reject((BrioRun *)table);
    return brio_table_return(table, NULL);
}

static bool variable(brio_discrete *table, const char *name, double *number)
{
    if (!brio_table_expect(table, name && number, __func__, "a name and a number"))
        return false;
    g_hash_table_insert(((BrioRun *)table)->variables, g_strdup(name), number);
    return brio_run_recall((BrioRun *)table, name, number);
}

static brio_result add_result(brio_discrete *table, const char *name, double number)
{
    GError *error = NULL;
    if (brio_table_expect(table, name, __func__, "a name") &&
        brio_names_check_result(brio_table_problem(table)->reader, name, &error))
        brio_numbers_set(brio_table_problem(table)->reader->results, name, number);
    return brio_table_return(table, error);
}

static void add_summary(brio_discrete *table, const char *name, double number)
{
    if (brio_table_expect(table, name, __func__, "a name"))
        brio_numbers_set(((BrioRun *)table)->output->summary_numbers, name, number);
}

static const char *result_name(brio_discrete *table, int index)
{
    return brio_output_result_name(((BrioRun *)table)->output, index);
}

static const void *find_study(brio_discrete *table, const char *name, int index, void **self)
{
    BRIO_FOR_EACH (const BrioStudy, study, ((BrioRun *)table)->studies) {
        const brio_component *component = &study->instance->component->abi;
        const void *extension = component->extension ? component->extension(name) : NULL;
        *self = study->instance->self;
        if (extension && index-- == 0)
            return extension;
    }
    return NULL;
}

static brio_result observe(brio_discrete *table)
{
    GError *error = NULL;
    if (brio_table_expect_idle(table, __func__) && !((BrioRun *)table)->misuse)
        brio_run_observe((BrioRun *)table, &error);
    return brio_table_return(table, error);
}

static brio_result go_on(brio_discrete *table)
{
    GError *error = NULL;
    brio_context_go_on(brio_table_problem(table)->model->context, &error);
    return brio_table_return(table, error);
}

G_GNUC_PRINTF(3, 0)
static void say(brio_discrete *table, bool is_passing, const char *format, va_list arguments)
{
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    BrioReport *report = &brio_table_problem(table)->model->context->report;
    report->shows_study = is_passing;
    (is_passing ? brio_report_passing : brio_report_line)(report, "%s", line);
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
                           .view_field = view_field,
                           .adapt = adapt,
                           .accept = accept,
                           .reject = reject,
                           .variable = variable,
                           .has_changed = brio_run_has_changed,
                           .add_result = add_result,
                           .add_summary = add_summary,
                           .result_name = result_name,
                           .find_study = find_study,
                           .observe = observe,
                           .go_on = go_on,
                           .say = say,
                           .fail = fail,
                           .message = message};
    brio_table_add_vectors(&table);
    brio_table_add_marching(&table);
    brio_table_add_solving(&table);
    brio_table_add_sensitivities(&table);
    brio_table_add_factors(&table);
    brio_table_add_variants(&table);
    brio_table_add_files(&table);
    return table;
}
