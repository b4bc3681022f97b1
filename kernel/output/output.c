/* When each file of a run is written, and the trace. */
#include "output/output.h"

#include "base/files.h"
#include "output/lines.h"
#include "output/summary.h"

#include <errno.h>
#include <unistd.h>

BrioOutput *brio_output_new(BrioDiscrete *discrete, bool takes_steps, GError **error)
{
    static const char *const columns[BRIO_FIRST_RESULT_COLUMN] = {"step", "t", "cells", "unknowns", "newton"};
    BrioOutput *output = g_new(BrioOutput, 1);
    *output = (BrioOutput){.discrete = discrete,
                           .writers = brio_writers_new(discrete->reader, error),
                           .lines = g_ptr_array_new_with_free_func((GDestroyNotify)brio_line_free),
                           .is_sequence = takes_steps || discrete->adaptivity,
                           .trace = brio_table_new(),
                           .results = brio_model_results(discrete->model),
                           .summary_numbers = brio_numbers_new(),
                           .dashing = g_array_new(FALSE, FALSE, sizeof(guint)),
                           .held = g_array_new(FALSE, FALSE, sizeof(guint))};
    for (int i = 0; i < BRIO_FIRST_RESULT_COLUMN; i++)
        g_ptr_array_add(output->trace->names, g_strdup(columns[i]));
    BRIO_FOR_EACH (const BrioField, field, output->results)
        g_ptr_array_add(output->trace->names, g_strdup(field->name));

    g_autoptr(GPtrArray) sections = brio_document_sections(discrete->model->document, "sample");
    BRIO_FOR_EACH (const BrioSection, section, sections) {
        BrioLine *line = *error ? NULL : brio_line_new(discrete->reader, section, error);
        if (line)
            g_ptr_array_add(output->lines, line);
    }
    if (*error)
        g_clear_pointer(&output, brio_output_free);
    return output;
}

void brio_output_free(BrioOutput *output)
{
    if (output->trace_file)
        (void)fclose(output->trace_file);
    g_clear_pointer(&output->writers, brio_writers_free);
    g_array_unref(output->summary_numbers);
    g_array_unref(output->dashing);
    g_array_unref(output->held);
    g_ptr_array_unref(output->lines);
    g_ptr_array_unref(output->results);
    brio_table_free(output->trace);
    g_free(output);
}

guint brio_output_add_column(BrioOutput *output, const char *name)
{
    GPtrArray *names = output->trace->names;
    guint column = BRIO_FIRST_RESULT_COLUMN + output->results->len;
    while (column < names->len && !g_str_equal(names->pdata[column], name))
        column++;
    if (column == names->len)
        g_ptr_array_add(output->trace->names, g_strdup(name));
    return column;
}

void brio_output_set_abscissa(BrioOutput *output, const char *name, const BrioField *plotted)
{
    output->abscissa = brio_output_add_column(output, name);
    output->plotted = plotted;
    output->is_sequence = true;
}

/* The present value of a column that a study has added. */
static double added_value(const BrioOutput *output, guint column)
{
    const char *name = output->trace->names->pdata[column];
    const BrioParameter *parameter = brio_names_find(output->discrete->reader, BRIO_PARAMETER_NAME, name);
    if (parameter)
        return output->discrete->state->parameters[parameter->index];
    const double *result = brio_numbers_find(output->discrete->reader->results, name);
    return result ? *result : NAN;
}

bool brio_output_is_on(const BrioOutput *output)
{
    return output->writers->instances->len > 0;
}

static char *path_of(const BrioOutput *output, const char *name)
{
    return g_build_filename(output->discrete->model->context->output_folder, name, NULL);
}

static bool write_text(const BrioOutput *output, const char *name, GString *taken, GError **error)
{
    g_autoptr(GString) text = taken;
    g_autofree char *path = path_of(output, name);
    return brio_file_write(path, text->str, text->len, false, error);
}

bool brio_output_open(BrioOutput *output, GError **error)
{
    g_autofree char *path = path_of(output, BRIO_TRACE_FILE);
    if (!write_text(output, BRIO_TRACE_FILE, brio_table_csv(output->trace, true, 0), error))
        return false;
    output->trace_file = fopen(path, "ae");
    return output->trace_file || brio_file_fail(path, error);
}

static bool write_frame(BrioOutput *output, bool is_last, GError **error)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(output->discrete);
    const bool marches = evaluation.model->clock.section;
    const double time = marches ? evaluation.state->moment.time : brio_table_length(output->trace) - 1;
    g_autofree char *caption = NULL;
    if (marches)
        caption = g_strdup_printf("t = %.6g", time);
    else if (output->abscissa)
        caption = g_strdup_printf("%s = %.6g", (char *)output->trace->names->pdata[output->abscissa],
                                  added_value(output, output->abscissa));
    return brio_writers_write(output->writers, &evaluation, time, caption ? caption : "", is_last, error);
}

/* Part of a row would read as a wrong number, so after a failure it is taken off again. */
static bool append_row(BrioOutput *output, const char *row, GError **error)
{
    const off_t length = ftello(output->trace_file);
    if (fputs(row, output->trace_file) >= 0 && fflush(output->trace_file) == 0)
        return true;
    g_autofree char *path = path_of(output, BRIO_TRACE_FILE);
    brio_file_fail(path, error);
    (void)fclose(g_steal_pointer(&output->trace_file));
    if (truncate(path, length) != 0)
        g_prefix_error(error, "the last row of the trace is incomplete: ");
    return false;
}

bool brio_output_record(BrioOutput *output, int iterations, GError **error)
{
    BRIO_TIMED(&output->discrete->model->context->report, BRIO_PHASE_OUTPUT);
    const BrioState *state = output->discrete->state;
    GArray *numbers = output->trace->numbers;
    const guint row = brio_table_length(output->trace);
    const double counts[BRIO_FIRST_RESULT_COLUMN] = {row, state->moment.time,
                                                     brio_layout_cell_count(state->layout),
                                                     state->layout->unknown_count, iterations};
    g_array_append_vals(numbers, counts, BRIO_FIRST_RESULT_COLUMN);
    BRIO_FOR_EACH (const BrioField, field, output->results)
        g_array_append_vals(numbers, brio_state_global(state, field), 1);
    for (guint column = BRIO_FIRST_RESULT_COLUMN + output->results->len; column < output->trace->names->len;
         column++)
        g_array_append_vals(numbers, &(double){added_value(output, column)}, 1);
    if (!output->trace_file)
        return true;

    g_autoptr(GString) line = brio_table_csv(output->trace, false, row);
    if (!append_row(output, line->str, error))
        return false;
    const int every = output->writers->every;
    return every == 0 || row % every != 0 || !output->is_sequence || write_frame(output, false, error);
}

/* `dashed` may be NULL. */
static bool plot(BrioOutput *output, const char *name, const BrioTable *table, guint abscissa, guint first,
                 guint end, const bool *dashed, GError **error)
{
    g_autoptr(GArray) columns = g_array_append_val(g_array_new(FALSE, FALSE, sizeof(guint)), abscissa);
    for (guint column = first; column < end; column++)
        g_array_append_val(columns, column);
    g_autoptr(BrioTable) selected = brio_table_select(table, columns);
    const brio_curves curves = {.name = name,
                                .point_count = brio_table_length(selected),
                                .column_count = (int)selected->names->len,
                                .labels = (const char *const *)selected->names->pdata,
                                .values = (const double *)selected->numbers->data,
                                .dashed = dashed};
    return brio_writers_plot(output->writers, curves, error);
}

bool brio_output_write_table(const BrioOutput *output, const brio_curves *curves, GError **error)
{
    g_autoptr(BrioTable) table = brio_table_new();
    for (int column = 0; column < curves->column_count; column++)
        g_ptr_array_add(table->names, g_strdup(curves->labels[column]));
    g_array_append_vals(table->numbers, curves->values, curves->point_count * curves->column_count);
    g_autofree char *file = g_strdelimit(g_strconcat(curves->name, ".csv", NULL), "/", '_');
    return write_text(output, file, brio_table_csv(table, true, 0), error);
}

static bool plot_branch(BrioOutput *output, GError **error)
{
    g_autoptr(GArray) numbers = g_array_copy(output->trace->numbers);
    const BrioTable *trace = &(BrioTable){.names = output->trace->names, .numbers = numbers};
    BRIO_FOR_EACH_ELEMENT (const guint, column, output->held)
        for (guint at = *column; at < numbers->len && *column != output->abscissa; at += trace->names->len)
            if (g_array_index(numbers, double, at) != g_array_index(numbers, double, *column))
                g_array_set_size(numbers, at - *column);
    g_autofree bool *dashed = g_new0(bool, brio_table_length(trace) + 1);
    BRIO_FOR_EACH_ELEMENT (const guint, column, output->dashing)
        for (guint row = 0; row < brio_table_length(trace); row++)
            dashed[row] |= g_array_index(trace->numbers, double, row * trace->names->len + *column) > 0;
    guint first = 0;
    const guint count = output->plotted && g_ptr_array_find(output->results, output->plotted, &first)
                            ? 1
                            : output->results->len;
    return plot(output, "branch", trace, output->abscissa, BRIO_FIRST_RESULT_COLUMN + first,
                BRIO_FIRST_RESULT_COLUMN + first + count, dashed, error);
}

/* A "/" in a sample's name becomes "_". If that gives a name that is taken, more "_" follow. */
static char *sample_file(const char *name, GHashTable *taken)
{
    g_autoptr(GString) plain = g_string_new(name);
    if (g_string_replace(plain, "/", "_", 0) > 0)
        while (!g_hash_table_add(taken, g_strdup(plain->str)))
            g_string_append_c(plain, '_');
    return g_strconcat("sample", *name ? "-" : "", plain->str, ".csv", NULL);
}

static bool write_plots(BrioOutput *output, GError **error)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(output->discrete);
    g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    BRIO_FOR_EACH (const BrioLine, line, output->lines)
        g_hash_table_add(taken, g_strdup(brio_line_name(line)));
    BRIO_FOR_EACH (const BrioLine, line, output->lines) {
        const char *own_name = brio_line_name(line);
        g_autofree char *name = g_strconcat("sample", *own_name ? "-" : "", own_name, NULL);
        g_autofree char *file = sample_file(own_name, taken);
        guint first = 0;
        g_autoptr(BrioTable) table = brio_line_sample(line, &evaluation, &first, error);
        if (!table || !write_text(output, file, brio_table_csv(table, true, 0), error) ||
            !plot(output, name, table, 0, first, table->names->len, NULL, error))
            return false;
    }
    const BrioTable *trace = output->trace;
    if (!plot(output, "trace", trace, evaluation.model->clock.section ? BRIO_TIME_COLUMN : BRIO_STEP_COLUMN,
              BRIO_FIRST_RESULT_COLUMN, trace->names->len, NULL, error))
        return false;
    return !output->abscissa || plot_branch(output, error);
}

const char *brio_output_result_name(const BrioOutput *output, int index)
{
    BRIO_FOR_EACH (const BrioField, field, output->results)
        if (index-- == 0)
            return field->name;
    BRIO_FOR_EACH_ELEMENT (const BrioNamedNumber, result, output->discrete->reader->results)
        if (!isnan(result->value) && index-- == 0)
            return result->name;
    return NULL;
}

bool brio_output_close(BrioOutput *output, bool has_state, const char *status, GError **error)
{
    if (!output->trace_file)
        return true;
    if (has_state) {
        BRIO_TIMED(&output->discrete->model->context->report, BRIO_PHASE_OUTPUT);
        if (!write_frame(output, true, error) || !write_plots(output, error))
            return false;
    }
    return write_text(output, BRIO_SUMMARY_FILE, brio_summary_json(output, has_state, status), error);
}

GVariant *brio_output_pack(const BrioOutput *output)
{
    const BrioTable *trace = output->trace;
    const GArray *times = output->writers->times;
    return g_variant_new(
        "(@as@ad@ad)", g_variant_new_strv((const char *const *)trace->names->pdata, trace->names->len),
        g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, trace->numbers->data, trace->numbers->len,
                                  sizeof(double)),
        g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, times->data, times->len, sizeof(double)));
}

bool brio_output_unpack(BrioOutput *output, GVariant *record, GError **error)
{
    g_autofree const char **names = NULL;
    g_autoptr(GVariant) packed_numbers = NULL;
    g_autoptr(GVariant) packed_times = NULL;
    g_variant_get(record, "(^a&s@ad@ad)", &names, &packed_numbers, &packed_times);
    const guint width = g_strv_length((char **)names);
    gsize count = 0;
    const double *numbers = g_variant_get_fixed_array(packed_numbers, &count, sizeof(double));
    if (width < BRIO_FIRST_RESULT_COLUMN || count == 0 || count % width != 0)
        return brio_refuse(error, NULL, "it has no trace.");

    /* Columns go by name. A new one is NaN in the earlier rows, and one that has gone in the later ones. */
    BrioTable *trace = output->trace;
    for (guint source = BRIO_FIRST_RESULT_COLUMN; source < width; source++) {
        const BrioField *field = brio_names_find(output->discrete->reader, BRIO_FIELD_NAME, names[source]);
        if (!g_ptr_array_find(output->results, field, NULL))
            brio_output_add_column(output, names[source]);
    }
    g_array_set_size(trace->numbers, count / width * trace->names->len);
    for (guint column = 0; column < trace->names->len; column++) {
        guint source = MIN(column, BRIO_FIRST_RESULT_COLUMN);
        while (source < width && !g_str_equal(names[source], trace->names->pdata[column]))
            source++;
        for (gsize row = 0; row < count / width; row++)
            g_array_index(trace->numbers, double, row * trace->names->len + column) =
                source < width ? numbers[row * width + source] : NAN;
    }
    const double *times = g_variant_get_fixed_array(packed_times, &count, sizeof(double));
    g_array_append_vals(g_array_set_size(output->writers->times, 0), times, count);
    return true;
}
