/* Formulas at points along a straight line. */
#include "output/lines.h"

#include "evaluate/locate.h"
#include "evaluate/point.h"
#include "input/text.h"
#include "model/domain.h"
#include "model/symbols.h"
#include "read/scope.h"

#include <string.h>

static const brio_option schema[] = {
    {"from", BRIO_OPTION_NUMBERS, NULL, "The first point"},
    {"to", BRIO_OPTION_NUMBERS, NULL, "The last point"},
    {"points", BRIO_OPTION_INTEGER, "101", "How many points"},
    {"values", BRIO_OPTION_TEXT, "", "Formulas; by default the fields"},
    {"mesh", BRIO_OPTION_TEXT, "", "The mesh, if the formulas do not show it"},
    {0},
};

struct BrioLine {
    BrioOptions *options;
    BrioMesh *mesh;
    GPtrArray *labels;
    GPtrArray *formulas;
    GPtrArray *subdomains; /* where each can be evaluated */
};

/* A field is found by its name even if that is no formula, such as T-air. */
static GPtrArray *read_value(const BrioLine *line, BrioReader *reader, const char *text, GError **error)
{
    const BrioField *field = brio_names_find(reader, BRIO_FIELD_NAME, text);
    if (!field || field->mesh != line->mesh)
        return brio_scope_parse(&(BrioScope){.reader = reader, .mesh = line->mesh}, text, error);
    GPtrArray *components = g_ptr_array_new();
    for (int c = 0; c < field->components; c++)
        g_ptr_array_add(components, (gpointer)brio_field_leaf(reader->model, field, c));
    return components;
}

static bool add_column(BrioLine *line, BrioReader *reader, const char *text, GError **error)
{
    g_autoptr(GPtrArray) components = read_value(line, reader, text, error);
    for (guint c = 0; components && c < components->len; c++) {
        g_ptr_array_add(line->labels, brio_component_name(text, (int)components->len, (int)c));
        g_ptr_array_add(line->formulas, components->pdata[c]);
        g_ptr_array_add(line->subdomains, brio_coarse_whole(line->mesh->coarse));
        if (!brio_domain_narrow(line->mesh, line->subdomains->pdata[line->subdomains->len - 1], 1,
                                (BrioNode *)&components->pdata[c], false, error))
            return false;
    }
    return components != NULL;
}

static bool add_columns(BrioLine *line, BrioReader *reader, const char *text, GError **error)
{
    for (guint i = 0; !*text && i < reader->model->fields->len; i++) {
        const BrioField *field = reader->model->fields->pdata[i];
        if (field->kind == BRIO_FIELD_PLAIN && field->mesh == line->mesh &&
            !add_column(line, reader, field->name, error))
            return false;
    }
    while (*text) {
        size_t length = 0;
        for (int depth = 0; text[length] && (depth > 0 || text[length] != ','); length++)
            depth += (text[length] == '(') - (text[length] == ')');
        g_autofree char *item = brio_text_strip(g_strndup(text, length));
        if (!add_column(line, reader, item, error))
            return false;
        text += length + (text[length] == ',');
    }
    return true;
}

static bool read_line(BrioLine *line, BrioReader *reader, const BrioSection *section, GError **error)
{
    brio_options_allow(line->options, schema);
    if (!brio_options_check(line->options, NULL, error) ||
        !brio_options_in_range(line->options, "points", 2, 1e7, error))
        return false;
    const char *text = brio_options_text(line->options, "values");
    if (!(line->mesh = brio_formula_mesh(reader, section, text ? text : "", error)))
        return false;
    for (const brio_option *end = schema; end < schema + 2; end++)
        if (brio_options_numbers(line->options, end->name, 0, NULL) != line->mesh->coarse->dim)
            return brio_refuse(error, brio_options_location(line->options, end->name),
                               "a point of this mesh has %d coordinates. A "
                               "decimal is written with a point.",
                               line->mesh->coarse->dim);
    return add_columns(line, reader, text ? text : "", error) ||
           brio_options_blame(line->options, "values", error);
}

BrioLine *brio_line_new(BrioReader *reader, const BrioSection *section, GError **error)
{
    BrioLine *line = g_new0(BrioLine, 1);
    line->options = brio_options_new(section, &reader->model->host.interpreter);
    line->labels = g_ptr_array_new_with_free_func(g_free);
    line->formulas = g_ptr_array_new();
    line->subdomains = g_ptr_array_new_with_free_func((GDestroyNotify)brio_subdomain_free);
    if (!read_line(line, reader, section, error))
        g_clear_pointer(&line, brio_line_free);
    return line;
}

void brio_line_free(BrioLine *line)
{
    brio_options_free(line->options);
    g_ptr_array_unref(line->labels);
    g_ptr_array_unref(line->formulas);
    g_ptr_array_unref(line->subdomains);
    g_free(line);
}

const char *brio_line_name(const BrioLine *line)
{
    return brio_options_section(line->options)->name;
}

BrioTable *brio_line_sample(const BrioLine *line, BrioEvaluation *evaluation, guint *first_formula,
                            GError **error)
{
    const int dim = line->mesh->coarse->dim;
    const int count = (int)brio_options_number(line->options, "points");
    double from[3] = {0};
    double to[3] = {0};
    brio_options_numbers(line->options, "from", 3, from);
    brio_options_numbers(line->options, "to", 3, to);

    g_autoptr(BrioTable) table = brio_table_new();
    g_ptr_array_add(table->names, g_strdup("distance"));
    for (int k = 0; k < dim; k++)
        g_ptr_array_add(table->names,
                        line->mesh->shape ? g_strdup_printf("xi%d", k + 1) : g_strdup_printf("%c", 'x' + k));
    *first_formula = table->names->len;
    for (guint f = 0; f < line->labels->len; f++)
        g_ptr_array_add(table->names, g_strdup(line->labels->pdata[f]));
    for (int i = 0; i < count; i++) {
        const double share = (double)i / (count - 1);
        double row[4] = {share * hypot(hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2])};
        for (int k = 0; k < dim; k++)
            row[k + 1] = (1 - share) * from[k] + share * to[k];
        g_array_append_vals(table->numbers, row, dim + 1);
        for (guint f = 0; f < line->formulas->len; f++) {
            g_autoptr(GError) outside = NULL;
            BrioCellPoint at;
            const bool is_inside = brio_locate(evaluation, line->mesh->position, line->subdomains->pdata[f],
                                               row + 1, &at, NULL, &outside);
            const double value =
                is_inside ? brio_evaluate_at(evaluation, line->formulas->pdata[f], &at).value : NAN;
            g_array_append_val(table->numbers, value);
        }
    }
    return brio_tape_check(&evaluation->tape, error) ? g_steal_pointer(&table) : NULL;
}
