/* Reading [field] and [unknown] sections. */
#include "formula/lexer.h"
#include "model/domain.h"
#include "model/scope.h"

#include <string.h>

static const brio_option field_schema[] = {
    {"element", BRIO_OPTION_TEXT, NULL, "Its shape functions"},
    {"components", BRIO_OPTION_INTEGER, "1", "How many numbers it has at a point"},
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

bool brio_name_is_free(const BrioModel *model, const char *name, const char *place, GError **error)
{
    static const char *const reserved[] = {"x", "y", "z", "t", NULL};
    const BrioParameter *parameter = g_hash_table_lookup(model->parameters, name);
    const BrioField *field = g_hash_table_lookup(model->fields_by_name, name);
    if (g_strv_contains(reserved, name))
        return brio_refuse(error, place, "\"%s\" is a coordinate or the time. Choose another name.", name);
    if (parameter || field)
        return brio_refuse(error, place, "the name \"%s\" is already taken, at %s. Choose another.", name,
                           parameter ? parameter->entry->place : field->section->place);
    return true;
}

BrioField *brio_field_add(BrioModel *model, BrioFieldKind kind, const BrioSection *section)
{
    BrioField *field = g_new0(BrioField, 1);
    field->kind = kind;
    field->index = (int)model->fields->len;
    field->name = section->name;
    field->role = "";
    field->section = section;
    g_ptr_array_add(model->fields, field);
    return field;
}

static bool declare(BrioModel *model, const BrioSection *section, BrioFieldKind kind, GError **error)
{
    if (!*section->name)
        return brio_refuse(error, section->place, "%s needs a name, as in [%s u].", section->title,
                           section->kind);
    if (!brio_name_is_free(model, section->name, section->place, error))
        return false;
    BrioField *field = brio_field_add(model, kind, section);
    g_hash_table_insert(model->fields_by_name, section->name, field);
    field->components = 1;
    field->options = brio_options_new(section, &model->host.interpreter);
    brio_options_allow(field->options, kind == BRIO_FIELD_PLAIN     ? field_schema
                                       : kind == BRIO_FIELD_UNKNOWN ? unknown_schema
                                                                    : brio_quantity_schema);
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

bool brio_fields_declare(BrioModel *model, GError **error)
{
    static const char *const kinds[] = {
        [BRIO_FIELD_PLAIN] = "field", [BRIO_FIELD_UNKNOWN] = "unknown", [BRIO_FIELD_QUANTITY] = "quantity"};
    for (guint i = 0; i < model->document->sections->len; i++) {
        const BrioSection *section = model->document->sections->pdata[i];
        for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++)
            if (strcmp(section->kind, kinds[kind]) == 0 &&
                !declare(model, section, (BrioFieldKind)kind, error))
                return false;
    }
    return true;
}

bool brio_fields_check(BrioModel *model, GError **error)
{
    for (guint i = 0; i < model->fields->len; i++) {
        BrioField *field = model->fields->pdata[i];
        if (field->options && !check_options(model, field, error))
            return false;
    }
    return true;
}

static bool read_initial(BrioModel *model, BrioField *field, GError **error)
{
    const char *text = brio_options_text(field->options, "initial");
    const BrioSetting setting = {.model = model, .mesh = field->mesh};
    if (!brio_setting_read(&setting, text ? text : "0", field->components, field->initial, error))
        return brio_options_blame(field->options, "initial", error);
    return true;
}

bool brio_field_read(BrioModel *model, BrioField *field, GError **error)
{
    if (field->stage != BRIO_UNTOUCHED)
        return true;
    if (field->mesh && !brio_mesh_read(model, field->mesh, error))
        return false;
    field->stage = BRIO_DONE;
    switch (field->kind) {
    case BRIO_FIELD_QUANTITY:
        return brio_quantity_read(model, field, error);
    case BRIO_FIELD_POSITION:
        g_assert(field->mesh);
        return field != field->mesh->position || brio_motion_read(model, field->mesh, error);
    case BRIO_FIELD_REFERENCE:
        return true;
    default:
        return read_initial(model, field, error);
    }
}

bool brio_unknown_read_residual(BrioModel *model, BrioField *unknown, GError **error)
{
    const char *text = brio_options_text(unknown->options, "residual");
    BrioNodalTerm term = {.section = unknown->section, .field = unknown};
    if (!text)
        return true;
    if (!brio_setting_read(&(BrioSetting){.model = model}, text, 1, term.formulas, error))
        return brio_options_blame(unknown->options, "residual", error);
    g_ptr_array_add(model->nodal_terms, g_memdup2(&term, sizeof term));
    unknown->is_tested = true;
    return true;
}

void brio_field_free(BrioField *field)
{
    if (field->quantity) {
        brio_part_free(field->quantity->part);
        g_clear_pointer(&field->quantity->point, g_ptr_array_unref);
    }
    g_free(field->quantity);
    brio_options_free(field->options);
    brio_part_free(field->part);
    g_free(field);
}
