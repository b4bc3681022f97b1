/* summary.json: the size of a run, its results, its times and its plugins. */
#include "output/summary.h"

static void append_string(GString *json, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_string_append_c(json, '"');
    for (const char *at = valid; *at; at++) {
        if (*at == '"' || *at == '\\')
            g_string_append_printf(json, "\\%c", *at);
        else if ((guchar)*at < ' ')
            g_string_append_printf(json, "\\u%04x", *at);
        else
            g_string_append_c(json, *at);
    }
    g_string_append_c(json, '"');
}

/* Starts a member of the object that is open, after `space`. */
static void append_key(GString *json, const char *space, const char *key)
{
    const bool is_first = json->str[json->len - 1] == '{';
    g_string_append_printf(json, "%s%s", is_first ? "" : ",", is_first && *space == ' ' ? "" : space);
    append_string(json, key);
    g_string_append(json, ": ");
}

static void append_number(GString *json, const char *space, const char *key, double number)
{
    append_key(json, space, key);
    if (isfinite(number))
        brio_append_number(json, number);
    else
        g_string_append(json, "null");
}

static void append_text(GString *json, const char *space, const char *key, const char *text)
{
    append_key(json, space, key);
    append_string(json, text);
}

static void append_plugins(GString *json, const BrioRegistry *registry)
{
    append_key(json, "\n  ", "plugins");
    for (guint i = 0; i < registry->used->len; i++) {
        const BrioComponent *component = registry->used->pdata[i];
        g_autofree char *file = g_canonicalize_filename(component->library->path, NULL);
        g_string_append(json, i ? ",\n    {" : "[\n    {");
        append_text(json, " ", "kind", brio_kind_name(component->abi.kind));
        append_text(json, " ", "name", component->abi.name);
        append_text(json, " ", "version", component->library->version);
        append_text(json, " ", "file", file);
        g_string_append_c(json, '}');
    }
    g_string_append(json, registry->used->len ? "\n  ]" : "[]");
}

static void append_warnings(GString *json, const GPtrArray *warnings)
{
    append_key(json, "\n  ", "warnings");
    for (guint i = 0; warnings && i < warnings->len; i++) {
        g_string_append(json, i ? ",\n    " : "[\n    ");
        append_string(json, warnings->pdata[i]);
    }
    g_string_append(json, warnings ? "\n  ]" : "[]");
}

static void append_seconds(GString *json, const BrioReport *report)
{
    const double *seconds = report->seconds;
    append_key(json, "\n  ", "seconds");
    g_string_append_c(json, '{');
    append_number(json, " ", "total", round(1e6 * brio_report_elapsed(report)) / 1e6);
    append_number(json, " ", "jacobian", round(1e6 * seconds[BRIO_PHASE_JACOBIAN]) / 1e6);
    append_number(
        json, " ", "solve",
        round(1e6 * (seconds[BRIO_PHASE_ANALYSE] + seconds[BRIO_PHASE_FACTOR] + seconds[BRIO_PHASE_SOLVE])) /
            1e6);
    g_string_append_c(json, '}');
}

static void append_numbers(GString *json, const char *space, const GArray *numbers)
{
    for (guint i = 0; i < numbers->len; i++)
        append_number(json, space, g_array_index(numbers, BrioNamedNumber, i).name,
                      g_array_index(numbers, BrioNamedNumber, i).value);
}

GString *brio_summary_json(const BrioOutput *output, bool has_state, const char *status)
{
    const BrioModel *model = output->discrete->model;
    const BrioContext *context = model->context;
    const BrioState *state = output->discrete->state;
    const BrioNewton *newton = output->discrete->newton;
    const char *line = "\n  ";
    GString *json = g_string_new("{");
    append_text(json, line, "brio", BRIO_VERSION);
    append_text(json, line, "status", status);
    append_number(json, line, "unknowns", state->layout->unknown_count);
    append_number(json, line, "cells", brio_layout_cell_count(state->layout));
    append_number(json, line, "jacobians", newton->jacobian_count);
    append_number(json, line, "linear_iterations", brio_linear_solver_most_iterations(newton->solver));
    append_number(json, line, "longest_row",
                  newton->matrix ? (double)newton->matrix->sparsity->longest_row : 0);
    append_number(json, line, "ranks", context->communicator.count);
    append_number(json, line, "threads", brio_threads_count(context->threads));
    append_text(json, line, "simd", model->lanes->name);
    append_numbers(json, line, output->summary_numbers);
    append_seconds(json, &context->report);

    append_key(json, line, "results");
    g_string_append_c(json, '{');
    if (has_state) {
        BRIO_FOR_EACH (const BrioField, field, output->results)
            append_number(json, " ", field->name, *brio_state_global(state, field));
        BRIO_FOR_EACH_ELEMENT (const BrioNamedNumber, result, output->discrete->reader->results)
            if (!isnan(result->value))
                append_number(json, " ", result->name, result->value);
    }
    g_string_append_c(json, '}');
    append_warnings(json, context->report.warnings);
    append_plugins(json, model->host.registry);
    return g_string_append(json, "\n}\n");
}
