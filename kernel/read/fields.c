/* Reading [field] and [unknown] sections. */
#include "read/fields.h"

#include "read/meshes.h"
#include "read/quantities.h"
#include "read/scope.h"

#include <string.h>

static const brio_option field_schema[] = {
    {"element", BRIO_OPTION_TEXT, NULL, "Its shape functions"},
    {"components", BRIO_OPTION_INTEGER, "1", "How many numbers it has at a point"},
    {"vector", BRIO_OPTION_NUMBER, "",
     "Whether its components turn with the frame; by default if it has 2 or 3"},
    {"mesh", BRIO_OPTION_TEXT, "", "The mesh that it lives on"},
    {"on", BRIO_OPTION_TEXT, "", "The regions or boundaries that it lives on"},
    {"initial", BRIO_OPTION_TEXT, "", "Its initial value, or Newton's first guess"},
    {"stepper", BRIO_OPTION_TEXT, "", "Its time stepper, if not that of [time]"},
    {0},
};

static const brio_option unknown_schema[] = {
    {"initial", BRIO_OPTION_TEXT, "", "Its initial value, or Newton's first guess"},
    {"residual", BRIO_OPTION_TEXT, "", "A formula that must vanish"},
    {"stepper", BRIO_OPTION_TEXT, "", "Its time stepper, if not that of [time]"},
    {0},
};

static bool resolve(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioField *field = definition->object;
    if (field->kind == BRIO_FIELD_QUANTITY)
        return brio_quantity_read(reader, field, error);
    const char *text = brio_options_text(field->options, "initial");
    const BrioScope scope = {.reader = reader, .mesh = field->mesh};
    return brio_scope_read(&scope, text ? text : "0", field->components, field->initial, error) ||
           brio_options_blame(field->options, "initial", error);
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
    return field->mesh && brio_options_in_range(field->options, "components", 1, BRIO_MAX_COMPONENTS, error);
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
