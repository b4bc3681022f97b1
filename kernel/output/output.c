/* When each file of a run is written, and the trace. */
#include "output/output.h"

#include "base/files.h"
#include "output/lines.h"
#include "output/summary.h"
#include "output/writers.h"

#include <errno.h>
#include <unistd.h>

enum { STEP_COLUMN, TIME_COLUMN, FIRST_RESULT_COLUMN = 5 };

struct BrioOutput {
    BrioModel *model;
    BrioWriters *writers;
    GPtrArray *lines;
    GPtrArray *results;
    const BrioParameter *parameter;
    const BrioField *plotted;
    BrioTable *trace;
    FILE *trace_file;
};

GPtrArray *brio_model_results(const BrioModel *model)
{
    GPtrArray *results = g_ptr_array_new();
    for (guint i = 0; i < model->fields->len; i++)
        if (!((BrioField *)model->fields->pdata[i])->mesh)
            g_ptr_array_add(results, model->fields->pdata[i]);
    return results;
}

BrioOutput *brio_output_new(BrioModel *model, GError **error)
{
    static const char *const columns[FIRST_RESULT_COLUMN] = {"step", "t", "cells", "unknowns", "newton"};
    BrioOutput *output = g_new0(BrioOutput, 1);
    output->model = model;
    output->results = brio_model_results(model);
    output->lines = g_ptr_array_new_with_free_func((GDestroyNotify)brio_line_free);
    output->trace = brio_table_new();
    for (guint i = 0; i < FIRST_RESULT_COLUMN + output->results->len; i++)
        g_ptr_array_add(output->trace->names,
                        g_strdup(i < FIRST_RESULT_COLUMN
                                     ? columns[i]
                                     : ((BrioField *)output->results->pdata[i - FIRST_RESULT_COLUMN])->name));

    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, "sample");
    bool is_read = (output->writers = brio_writers_new(model, error)) != NULL;
    for (guint i = 0; is_read && i < sections->len; i++) {
        BrioLine *line = brio_line_new(model, sections->pdata[i], error);
        if ((is_read = line != NULL))
            g_ptr_array_add(output->lines, line);
    }
    if (!is_read)
        g_clear_pointer(&output, brio_output_free);
    return output;
}

void brio_output_free(BrioOutput *output)
{
    if (!output)
        return;
    if (output->trace_file)
        (void)fclose(output->trace_file);
    brio_writers_free(output->writers);
    g_ptr_array_unref(output->lines);
    g_ptr_array_unref(output->results);
    brio_table_free(output->trace);
    g_free(output);
}

void brio_output_follow(BrioOutput *output, const BrioParameter *parameter, const BrioField *plotted)
{
    output->parameter = parameter;
    output->plotted = plotted;
    g_ptr_array_add(output->trace->names, g_strdup(parameter->entry->key));
}

bool brio_output_is_on(const BrioOutput *output)
{
    return output->writers->instances->len > 0;
}

/* The folder, on the rank that writes; else NULL. */
static const char *folder_of(const BrioOutput *output)
{
    const BrioWorkplace *workplace = output->model->host.workplace;
    return workplace->team.rank == 0 ? workplace->output_folder : NULL;
}

static bool write_text(const BrioOutput *output, const char *name, GString *taken, GError **error)
{
    g_autoptr(GString) text = taken;
    g_autofree char *plain_name = g_strdelimit(g_strdup(name), "/", '_');
    g_autofree char *path = g_build_filename(folder_of(output), plain_name, NULL);
    return brio_file_write(path, text->str, text->len, false, error);
}

bool brio_output_open(BrioOutput *output, GError **error)
{
    const char *folder = folder_of(output);
    if (!folder || output->trace_file)
        return true;
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return brio_file_fail(folder, error);
    g_autofree char *path = g_build_filename(folder, "trace.csv", NULL);
    if (!write_text(output, "trace.csv", brio_table_csv(output->trace, true, 0), error))
        return false;
    output->trace_file = fopen(path, "ae");
    return output->trace_file || brio_file_fail(path, error);
}

static bool write_frame(BrioOutput *output, BrioSystem *system, bool is_last, GError **error)
{
    const BrioClock *clock = output->model->clock;
    g_autofree char *caption =
        clock->options ? g_strdup_printf("t = %.6g", clock->now.time)
        : output->parameter
            ? g_strdup_printf("%s = %.6g", output->parameter->entry->key, output->parameter->value)
            : g_strdup("");
    const double time = clock->options ? clock->now.time : brio_table_length(output->trace) - 1;
    return brio_writers_write(output->writers, system, time, caption, is_last, error);
}

/* Part of a row would read as a wrong number, so after a failure it is taken off again. */
static bool append_row(BrioOutput *output, const char *row, GError **error)
{
    const off_t length = ftello(output->trace_file);
    if (fputs(row, output->trace_file) >= 0 && fflush(output->trace_file) == 0)
        return true;
    g_autofree char *path = g_build_filename(folder_of(output), "trace.csv", NULL);
    brio_file_fail(path, error);
    (void)fclose(g_steal_pointer(&output->trace_file));
    if (truncate(path, length) != 0)
        g_prefix_error(error, "the last row of the trace is incomplete: ");
    return false;
}

bool brio_output_record(BrioOutput *output, BrioSystem *system, int iterations, GError **error)
{
    BRIO_TIMED(&output->model->host.workplace->report, BRIO_PHASE_OUTPUT);
    const guint row = brio_table_length(output->trace);
    const double counts[FIRST_RESULT_COLUMN] = {row, output->model->clock->now.time,
                                                brio_system_cell_count(system), system->store.free_count,
                                                iterations};
    g_array_append_vals(output->trace->numbers, counts, FIRST_RESULT_COLUMN);
    for (guint i = 0; i < output->results->len; i++)
        g_array_append_val(
            output->trace->numbers,
            system->store.levels[0][system->slices[((BrioField *)output->results->pdata[i])->index].first]);
    if (output->parameter)
        g_array_append_val(output->trace->numbers, output->parameter->value);
    if (!output->trace_file)
        return true;

    g_autoptr(GString) line = brio_table_csv(output->trace, false, row);
    if (!append_row(output, line->str, error))
        return false;
    const int every = output->writers->every;
    const bool is_alone = !output->model->clock->options && !output->parameter &&
                          !brio_document_find(output->model->document, "adapt", NULL);
    return every == 0 || row % every != 0 || is_alone || write_frame(output, system, false, error);
}

static bool plot(BrioOutput *output, const char *name, const BrioTable *table, guint abscissa, guint first,
                 guint end, GError **error)
{
    g_autoptr(GArray) columns = g_array_append_val(g_array_new(FALSE, FALSE, sizeof(guint)), abscissa);
    for (guint column = first; column < end; column++)
        g_array_append_val(columns, column);
    g_autoptr(BrioTable) selected = brio_table_select(table, columns);
    return brio_writers_plot(output->writers, name, selected, error);
}

static bool write_plots(BrioOutput *output, BrioSystem *system, GError **error)
{
    for (guint i = 0; i < output->lines->len; i++) {
        const char *own_name = brio_line_name(output->lines->pdata[i]);
        g_autofree char *name = g_strconcat("sample", *own_name ? "-" : "", own_name, NULL);
        g_autofree char *file = g_strconcat(name, ".csv", NULL);
        guint first = 0;
        g_autoptr(BrioTable) table = brio_line_sample(output->lines->pdata[i], system, &first, error);
        if (!table || !write_text(output, file, brio_table_csv(table, true, 0), error) ||
            !plot(output, name, table, 0, first, table->names->len, error))
            return false;
    }
    const BrioTable *trace = output->trace;
    guint first = 0;
    const bool has_one = output->plotted && g_ptr_array_find(output->results, output->plotted, &first);
    first += FIRST_RESULT_COLUMN;
    return plot(output, "trace", trace, output->model->clock->options ? TIME_COLUMN : STEP_COLUMN,
                FIRST_RESULT_COLUMN, trace->names->len, error) &&
           (!output->parameter || plot(output, "branch", trace, trace->names->len - 1, first,
                                       has_one ? first + 1 : trace->names->len - 1, error));
}

bool brio_output_close(BrioOutput *output, BrioSystem *system, bool has_state, const BrioOutcome *outcome,
                       GError **error)
{
    if (!output->trace_file)
        return true;
    {
        BRIO_TIMED(&output->model->host.workplace->report, BRIO_PHASE_OUTPUT);
        if (has_state && (!write_frame(output, system, true, error) || !write_plots(output, system, error)))
            return false;
    }
    return write_text(output, "summary.json", brio_summary_json(system, has_state, outcome), error);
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
    if (width < FIRST_RESULT_COLUMN || count == 0 || count % width != 0)
        return brio_refuse(error, NULL, "it has no trace.");

    /* Columns go by name, so that a restart may add a quantity; its earlier rows are NaN. */
    BrioTable *trace = output->trace;
    g_array_set_size(trace->numbers, count / width * trace->names->len);
    for (guint column = 0; column < trace->names->len; column++) {
        guint source = MIN(column, FIRST_RESULT_COLUMN);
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
