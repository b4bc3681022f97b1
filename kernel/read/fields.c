/* Reading [field] and [unknown] sections. */
#include "read/fields.h"

#include "model/symbols.h"
#include "model/values.h"
#include "read/meshes.h"
#include "read/quantities.h"
#include "read/scope.h"

#include <string.h>

static const brio_option field_schema[] = {
    {"element", BRIO_OPTION_TEXT, NULL, "Its shape functions"},
    {"components", BRIO_OPTION_INTEGER, "1", "How many numbers it has at a point"},
    {"complex", BRIO_OPTION_NUMBER, "no", "Whether its values are complex"},
    {"matrix", BRIO_OPTION_TEXT, "", "symmetric or full, if its values are matrices"},
    {"lower", BRIO_OPTION_TEXT, "", "The least value at each node"},
    {"upper", BRIO_OPTION_TEXT, "", "The greatest value at each node"},
    {"vector", BRIO_OPTION_NUMBER, "",
     "Whether its components turn with the frame; by default if it has 2 or 3"},
    {"mesh", BRIO_OPTION_TEXT, "", "The mesh that it lives on"},
    {"on", BRIO_OPTION_TEXT, "", "The regions or boundaries that it lives on"},
    {"initial", BRIO_OPTION_TEXT, "", "Its initial value, or Newton's first guess"},
    {"from", BRIO_OPTION_TEXT, "",
     "Another run's output folder, or the word mesh: its field of this name replaces `initial`"},
    {"stepper", BRIO_OPTION_TEXT, "", "Its time stepper, if not that of [time]"},
    {0},
};

static const brio_option unknown_schema[] = {
    {"initial", BRIO_OPTION_TEXT, "", "Its initial value, or Newton's first guess"},
    {"residual", BRIO_OPTION_TEXT, "", "A formula that must vanish"},
    {"stepper", BRIO_OPTION_TEXT, "", "Its time stepper, if not that of [time]"},
    {0},
};

static bool read_bound(const BrioScope *scope, BrioField *field, bool is_upper, GError **error)
{
    const char *text = brio_options_text(field->options, is_upper ? "upper" : "lower");
    BrioNode none = brio_number(scope->reader->model->pool, is_upper ? INFINITY : -INFINITY);
    BrioNode formulas[BRIO_MAX_ENTRIES] = {NULL};
    if (text && (field->is_complex || field->matrix ||
                 (field->element->continuity == BRIO_L2 && field->element->most_nodes > 1)))
        return brio_refuse(error, NULL,
                           "only a real field with values at nodes can have bounds. Use a Lagrange element.");
    if (text && !brio_scope_read(scope, text, field->given_components, formulas, error))
        return false;
    for (int c = 0; c < field->components; c++) {
        field->bounds[2 * c + is_upper] = formulas[c] ? formulas[c] : none;
        if (formulas[c] == brio_number(scope->reader->model->pool, is_upper ? -INFINITY : INFINITY))
            return brio_refuse(error, NULL,
                               "no value can meet this bound. Change its sign, or leave it out.");
        if (formulas[c] && formulas[c]->traits & BRIO_USES_VALUES)
            return brio_refuse(
                error, NULL,
                "a bound cannot follow the solution. Use x0, y0 and z0 on a mesh that moves, or "
                "give the gap a field of its own.");
    }
    return true;
}

static bool read_donor(BrioReader *reader, BrioField *field, GError **error)
{
    const brio_function *given = &field->donor->abi;
    g_assert(field->mesh);
    if (field->element->map)
        return brio_refuse(error, NULL, "a field on %s cannot start from another run.", field->element->name);
    const int components = MIN(field->given_components, field->components);
    if (given->component_count != components || given->argument_count != field->mesh->coarse->dim)
        return brio_refuse(error, NULL,
                           "in that run %s has %d component(s) in %d dimensions. It needs the same here.",
                           field->name, given->component_count, given->argument_count);
    const BrioCellMap *map = field->subdomain->of_faces ? field->mesh->reference_map : field->mesh->map;
    for (int c = 0; c < components; c++)
        field->initial[c] = brio_call_node(reader->model, field->donor, c, map->coordinates);
    return true;
}

static bool resolve(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioField *field = definition->object;
    if (field->kind == BRIO_FIELD_QUANTITY)
        return brio_quantity_read(reader, field, error);
    const char *text = brio_options_text(field->options, "initial");
    const BrioScope scope = {.reader = reader, .mesh = field->mesh};
    if (field->mesh && !brio_names_resolve(reader, field->mesh, error))
        return false;
    if (!brio_scope_read_values(&scope, field, text ? text : "0", brio_value_count(reader->model, field),
                                field->initial, error))
        return brio_options_blame(field->options, "initial", error);
    brio_pull_back_values(field, field->initial);
    if (field->donor && !read_donor(reader, field, error))
        return brio_options_blame(field->options, "from", error);
    if (!brio_section_find(field->section, "lower") && !brio_section_find(field->section, "upper"))
        return true;
    return (read_bound(&scope, field, false, error) || brio_options_blame(field->options, "lower", error)) &&
           (read_bound(&scope, field, true, error) || brio_options_blame(field->options, "upper", error));
}

static bool declare(BrioReader *reader, const BrioSection *section, BrioFieldKind kind, GError **error)
{
    if (!*section->name)
        return brio_refuse(error, section->location, "%s needs a name, as in [%s u].", section->title,
                           section->kind);
    if (!brio_names_check_free(reader, section->name, section->location, error))
        return false;
    BrioField *field = brio_model_add_field(reader->model, kind, section);
    brio_names_define(reader, BRIO_FIELD_NAME, field->name,
                      (BrioDefinition){.object = field, .resolve = resolve});
    field->components = 1;
    field->options = brio_options_new(section, &reader->model->host.interpreter);
    const brio_option *const schemas[] = {[BRIO_FIELD_PLAIN] = field_schema,
                                          [BRIO_FIELD_UNKNOWN] = unknown_schema,
                                          [BRIO_FIELD_QUANTITY] = brio_quantity_schema};
    brio_options_allow(field->options, schemas[kind]);
    return true;
}

static bool check_options(BrioModel *model, BrioField *field, GError **error)
{
    if (!brio_options_check(field->options, NULL, error))
        return false;
    if (field->kind != BRIO_FIELD_PLAIN)
        return true;
    field->components = (int)brio_options_number(field->options, "components");
    field->mesh = brio_section_mesh(model, field->section, error);
    field->is_complex = brio_options_number(field->options, "complex") != 0;
    field->starts_from_mesh = g_strcmp0(brio_options_text(field->options, "from"), "mesh") == 0;
    const int parts = field->is_complex ? 2 : 1;
    const int most = BRIO_MAX_ENTRIES / parts;
    if (!field->mesh || !brio_options_in_range(field->options, "components", 1, most, error))
        return false;
    field->components *= parts;
    return true;
}

bool brio_fields_declare(BrioReader *reader, GError **error)
{
    static const char *const kinds[] = {
        [BRIO_FIELD_PLAIN] = "field", [BRIO_FIELD_UNKNOWN] = "unknown", [BRIO_FIELD_QUANTITY] = "quantity"};
    BRIO_FOR_EACH (const BrioSection, section, reader->model->document->sections) {
        for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++)
            if (strcmp(section->kind, kinds[kind]) == 0 &&
                !declare(reader, section, (BrioFieldKind)kind, error))
                return false;
    }
    return true;
}

bool brio_fields_check(BrioReader *reader, GError **error)
{
    BRIO_FOR_EACH (BrioField, field, reader->model->fields) {
        if (field->options && !check_options(reader->model, field, error))
            return false;
    }
    return true;
}

bool brio_unknown_read_residual(BrioReader *reader, BrioField *unknown, GError **error)
{
    const char *text = brio_options_text(unknown->options, "residual");
    BrioNodalTerm term = {.section = unknown->section, .field = unknown};
    if (!text)
        return true;
    if (!brio_scope_read(&(BrioScope){.reader = reader}, text, 1, term.formulas, error))
        return brio_options_blame(unknown->options, "residual", error);
    g_ptr_array_add(reader->model->nodal_terms, g_memdup2(&term, sizeof term));
    unknown->is_tested = true;
    return true;
}
