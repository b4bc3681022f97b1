/* Reading [dirichlet] sections, as rules that can be applied to any refinement of a mesh. */
#include "model/domain.h"
#include "model/scope.h"

#include <string.h>

static const char *const hold_words[] = {
    [BRIO_PINNED] = "pinned", [BRIO_CLAMPED] = "clamped", [BRIO_SYMMETRY] = "symmetry"};

/* The field that a condition may pin under this name. Case counts only where it tells two apart. */
static BrioField *find_field(const BrioModel *model, const char *name)
{
    BrioField *found = g_hash_table_lookup(model->fields_by_name, name);
    if (found)
        return found->kind == BRIO_FIELD_PLAIN ? found : NULL;
    int count = 0;
    for (guint i = 0; i < model->fields->len; i++) {
        BrioField *field = model->fields->pdata[i];
        const bool can_pin =
            field->kind == BRIO_FIELD_PLAIN || (field->kind == BRIO_FIELD_POSITION && field->components);
        if (can_pin && g_ascii_strcasecmp(name, field->name) == 0 && count++ == 0)
            found = field;
    }
    return count == 1 ? found : NULL;
}

static bool refuse_key(const BrioModel *model, const BrioSection *section, const BrioEntry *entry,
                       GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(names, g_strdup("on"));
    g_ptr_array_add(names, g_strdup("at"));
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioField *field = model->fields->pdata[i];
        if (field->kind != BRIO_FIELD_PLAIN && (field->kind != BRIO_FIELD_POSITION || !field->components))
            continue;
        g_ptr_array_add(names, g_strdup(field->name));
        for (int c = 0; field->components > 1 && c < field->components; c++)
            g_ptr_array_add(names, brio_component_name(field, c));
    }
    g_autofree char *suggestion = brio_suggestion(entry->key, names);
    g_autofree char *list = brio_name_list(names);
    return brio_refuse(error, entry->place, "%s has no option \"%s\".%s It takes: %s", section->title,
                       entry->key, suggestion, list);
}

/* The field of a key, and its component or -1 for all of them. */
static BrioField *read_key(const BrioModel *model, const char *key, int *component)
{
    BrioField *field = find_field(model, key);
    *component = -1;
    if (field)
        return field;
    g_autofree char *lower_case = g_ascii_strdown(key, -1);
    const char *suffix = NULL;
    g_autofree char *stem = g_strndup(key, brio_split_component(lower_case, &suffix));
    field = *stem ? find_field(model, stem) : NULL;
    *component = field ? brio_component_index(suffix, field->components) : -1;
    return *component >= 0 ? field : NULL;
}

static bool read_place(BrioModel *model, const BrioSection *section, BrioCondition *condition, GError **error)
{
    const BrioField *field = condition->field;
    const BrioEntry *at = brio_section_find(section, "at");
    if (!at == !brio_section_find(section, "on"))
        return brio_refuse(error, section->place, "%s needs either \"on = BOUNDARIES\" or \"at = POINT\".",
                           section->title);
    if (!at) {
        condition->part = brio_domain_named(field->mesh, section, BRIO_REGIONS | BRIO_BOUNDARIES, error);
        if (condition->part && condition->part->of_faces && field->basis->abi.continuity == BRIO_L2)
            return brio_refuse(error, condition->entry->place,
                               "%s is on %s, which has no values on a boundary. Pin it "
                               "\"at\" a point.",
                               field->name, field->basis->name);
        return condition->part != NULL;
    }
    g_autoptr(GArray) point = model->host.interpreter.numbers(model, at->text, error);
    if (point && point->len != (guint)field->mesh->coarse->dim)
        brio_refuse(error, NULL,
                    "a point of this mesh has %d coordinates, not %u. A decimal is written with a point.",
                    field->mesh->coarse->dim, point->len);
    if (!point || *error)
        return brio_blame(error, at->place, "at");
    memcpy(condition->point, point->data, point->len * sizeof(double));
    return true;
}

static bool read_hold(BrioModel *model, BrioCondition *condition, int component, GError **error)
{
    const BrioField *field = condition->field;
    if (condition->hold != BRIO_PINNED && (component >= 0 || !condition->part || !condition->part->of_faces))
        return brio_refuse(error, NULL, "\"%s\" is said of a whole field on a boundary.",
                           hold_words[condition->hold]);
    for (int c = 0; c < field->components; c++)
        if (component < 0 || c == component)
            condition->formulas[c] = field->kind == BRIO_FIELD_POSITION
                                         ? brio_field_leaf(model, field->mesh->reference, c)
                                         : field->initial[c];
    if (condition->hold == BRIO_PINNED)
        condition->hold = BRIO_BY_FORMULA;
    return true;
}

static bool read_formulas(BrioModel *model, BrioCondition *condition, int component, GError **error)
{
    const BrioField *field = condition->field;
    const char *text = condition->entry->text;
    for (int hold = BRIO_PINNED; hold <= BRIO_SYMMETRY; hold++)
        if (g_ascii_strcasecmp(text, hold_words[hold]) == 0 &&
            !g_hash_table_contains(model->parameters, text)) {
            condition->hold = (BrioHold)hold;
            return read_hold(model, condition, component, error);
        }
    const BrioSetting setting = {.model = model,
                                 .mesh = field->mesh,
                                 .part = condition->part,
                                 .reference = field->kind == BRIO_FIELD_POSITION};
    BrioNode *formulas = condition->formulas + MAX(component, 0);
    const int count = component < 0 ? field->components : 1;
    return brio_setting_read(&setting, text, count, formulas, error) &&
           (!condition->part ||
            brio_domain_narrow(field->mesh, condition->part, count, formulas, true, error));
}

static bool read_section(BrioModel *model, const BrioSection *section, GError **error)
{
    const guint first = model->conditions->len;
    g_autoptr(GArray) components = g_array_new(FALSE, FALSE, sizeof(int));
    for (guint i = 0; i < section->entries->len; i++) {
        const BrioEntry *entry = section->entries->pdata[i];
        if (entry == brio_section_find(section, "on") || entry == brio_section_find(section, "at"))
            continue;
        int component = 0;
        const BrioCondition condition = {.entry = entry, .field = read_key(model, entry->key, &component)};
        if (!condition.field)
            return refuse_key(model, section, entry, error);
        g_ptr_array_add(model->conditions, g_memdup2(&condition, sizeof condition));
        g_array_append_val(components, component);
    }
    for (guint i = 0; i < components->len; i++) {
        BrioCondition *condition = model->conditions->pdata[first + i];
        if (!read_place(model, section, condition, error) ||
            !read_formulas(model, condition, g_array_index(components, int, i), error))
            return brio_blame(error, condition->entry->place, condition->entry->key);
    }
    return components->len || brio_refuse(error, section->place,
                                          "%s pins nothing. Add a line such as \"u = 0\".", section->title);
}

bool brio_conditions_read(BrioModel *model, GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, "dirichlet");
    for (guint i = 0; i < sections->len; i++)
        if (!read_section(model, sections->pdata[i], error))
            return false;
    return true;
}

void brio_condition_free(BrioCondition *condition)
{
    brio_part_free(condition->part);
    g_free(condition);
}
