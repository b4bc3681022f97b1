/* Reading [dirichlet] sections, as conditions that can be applied to any refinement of a mesh. */
#include "read/conditions.h"

#include "model/domain.h"
#include "model/values.h"
#include "read/scope.h"

#include <string.h>

static const char *const hold_words[] = {
    [BRIO_PINNED] = "pinned", [BRIO_CLAMPED] = "clamped", [BRIO_SYMMETRY] = "symmetry"};

/* The field that a condition may pin under this name. Case counts only where it tells two apart. */
static BrioField *find_field(const BrioReader *reader, const char *name)
{
    BrioField *found = brio_names_find(reader, BRIO_FIELD_NAME, name);
    if (found)
        return found->kind == BRIO_FIELD_PLAIN ? found : NULL;
    int count = 0;
    BRIO_FOR_EACH (BrioField, field, reader->model->fields) {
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
    BRIO_FOR_EACH (const BrioField, field, model->fields) {
        if (field->kind != BRIO_FIELD_PLAIN && (field->kind != BRIO_FIELD_POSITION || !field->components))
            continue;
        g_ptr_array_add(names, g_strdup(field->name));
        for (int c = 0; field->components > 1 && c < field->components; c++)
            g_ptr_array_add(names, brio_component_name(field->name, field->components, c));
    }
    g_autofree char *suggestion = brio_suggestion(entry->key, names);
    g_autofree char *list = brio_name_list(names);
    return brio_refuse(error, entry->location, "%s has no option \"%s\".%s It takes: %s", section->title,
                       entry->key, suggestion, list);
}

/* The field of a key, and its component or -1 for all of them. */
static BrioField *read_key(const BrioReader *reader, const char *key, int *component)
{
    BrioField *field = find_field(reader, key);
    *component = -1;
    if (field)
        return field;
    g_autofree char *lower_case = g_ascii_strdown(key, -1);
    const char *suffix = NULL;
    g_autofree char *stem = g_strndup(key, brio_split_component(lower_case, &suffix));
    field = *stem ? find_field(reader, stem) : NULL;
    const int parts = field && field->is_complex ? 2 : 1;
    const int value =
        field ? parts * brio_component_index(suffix, brio_value_count(reader->model, field) / parts) : -1;
    *component = value < 0 ? -1 : brio_component_of_value(reader->model, field, value);
    return *component >= 0 ? field : NULL;
}

static bool read_where(BrioModel *model, const BrioSection *section, BrioCondition *condition, GError **error)
{
    const BrioField *field = condition->field;
    const BrioEntry *at = brio_section_find(section, "at");
    if (!at == !brio_section_find(section, "on"))
        return brio_refuse(error, section->location, "%s needs either \"on = BOUNDARIES\" or \"at = POINT\".",
                           section->title);
    if (!at) {
        condition->subdomain =
            brio_domain_named(field->mesh, section, BRIO_REGIONS | BRIO_BOUNDARIES | BRIO_JUNCTIONS, error);
        if (condition->subdomain && condition->subdomain->of_faces && field->element->continuity == BRIO_L2 &&
            !field->element->map)
            return brio_refuse(error, condition->entry->location,
                               "%s is on %s, which has no values on a boundary. Pin it \"at\" a point, or "
                               "give the value weakly with an [equation] there.",
                               field->name, field->element->name);
        return condition->subdomain != NULL;
    }
    g_autoptr(GArray) point =
        model->host.interpreter.numbers(model->host.interpreter.data, BRIO_OPTION_NUMBERS, at->text, error);
    if (point && point->len != (guint)field->mesh->coarse->dim)
        brio_refuse(error, NULL,
                    "a point of this mesh has %d coordinates, not %u. A decimal is written with a point.",
                    field->mesh->coarse->dim, point->len);
    if (!point || *error)
        return brio_blame(error, at->location, "at");
    memcpy(condition->point, point->data, point->len * sizeof(double));
    return true;
}

/* A vector of values slips along the wall, wherever it starts. On a moving mesh it is a velocity, unless it
 * moves that mesh. One that starts as the position is one, and so stays in the wall. */
static void read_slip(const BrioModel *model, BrioCondition *condition)
{
    const BrioField *field = condition->field;
    const BrioMesh *mesh = field->mesh;
    if (!field->element->is_nodal || field->is_complex || field->subdomain->of_faces ||
        mesh->map->cell_dim != mesh->dim || field->components < mesh->dim ||
        field->components > (mesh->dim == 1 ? 1 : 3))
        return;
    condition->kind = mesh->dim == 1 ? BRIO_BY_FORMULA : BRIO_SLIP;
    bool is_position = true;
    for (int k = 0; k < mesh->dim; k++)
        is_position &= condition->formulas[k] == mesh->map->position[k] ||
                       condition->formulas[k] == mesh->reference_map->position[k] ||
                       condition->formulas[k] == mesh->origin_map->position[k];
    condition->follows_mesh = !is_position && !field->moves_mesh;
    for (int c = 0; c < field->components; c++) {
        BrioNode at_rest = is_position ? mesh->reference_map->position[c] : model->pool->zero;
        condition->formulas[c] = condition->follows_mesh ? mesh->map->velocity[c] : at_rest;
    }
}

static bool read_hold(BrioModel *model, BrioCondition *condition, int component, GError **error)
{
    const BrioField *field = condition->field;
    if (condition->kind != BRIO_PINNED &&
        (component >= 0 || !condition->subdomain || !condition->subdomain->of_faces ||
         condition->subdomain->junctions))
        return brio_refuse(error, NULL, "\"%s\" is said of a whole field on a boundary.",
                           condition->slides ? "sliding" : hold_words[condition->kind]);
    if (condition->kind != BRIO_PINNED &&
        (field->components > BRIO_MAX_COMPONENTS || field->matrix || field->element->map))
        return brio_refuse(
            error, NULL,
            "\"%s\" is said of a scalar or a vector with values at nodes. Give the values instead.",
            hold_words[condition->kind]);
    for (int c = 0; c < brio_value_count(model, field); c++)
        if (component < 0 || c == component || (field->is_complex && c == component + 1))
            condition->formulas[c] = field->kind == BRIO_FIELD_POSITION
                                         ? brio_field_leaf(model, field->mesh->reference, c)
                                         : field->initial[c];
    if (condition->kind == BRIO_PINNED)
        condition->kind = BRIO_BY_FORMULA;
    if (condition->kind == BRIO_SYMMETRY)
        read_slip(model, condition);
    return true;
}

static bool read_formulas(BrioReader *reader, BrioCondition *condition, int component, GError **error)
{
    const BrioField *field = condition->field;
    const char *text = condition->entry->text;
    if (field->element->map && (component >= 0 || !condition->subdomain))
        return brio_refuse(error, NULL,
                           "%s is on %s, so a condition gives the whole vector, \"on\" a boundary. Only its "
                           "%s part is held.",
                           field->name, field->element->name,
                           field->element->map == BRIO_COVARIANT ? "tangential" : "normal");
    condition->slides = field->kind == BRIO_FIELD_POSITION && g_ascii_strcasecmp(text, "sliding") == 0 &&
                        !brio_names_find(reader, BRIO_PARAMETER_NAME, text);
    if (condition->slides)
        text = hold_words[BRIO_SYMMETRY];
    for (int hold = BRIO_PINNED; hold <= BRIO_SYMMETRY; hold++)
        if (g_ascii_strcasecmp(text, hold_words[hold]) == 0 &&
            !brio_names_find(reader, BRIO_PARAMETER_NAME, text)) {
            condition->kind = (BrioConditionKind)hold;
            return read_hold(reader->model, condition, component, error);
        }
    const BrioScope scope = {.reader = reader,
                             .mesh = field->mesh,
                             .subdomain = condition->subdomain,
                             .reference = field->kind == BRIO_FIELD_POSITION};
    BrioNode *formulas = condition->formulas + MAX(component, 0);
    int count = component < 0 ? brio_value_count(reader->model, field) : 1 + field->is_complex;
    if (!brio_scope_read_values(&scope, field, text, count, formulas, error))
        return false;
    if (component < 0)
        brio_pull_back_values(field, formulas);
    while (!formulas[count - 1])
        count--;
    if (!condition->subdomain)
        return true;
    if (!brio_domain_narrow(field->mesh, condition->subdomain, count, formulas, true, error))
        return false;
    BrioNode own = brio_field_leaf(reader->model, field, 0);
    for (int c = 0; c < count; c++)
        if (formulas[c]->traits & BRIO_USES_FACE &&
            brio_domain_narrow(field->mesh, condition->subdomain, 1, &own, false, error))
            brio_coarse_take_one_side(field->mesh->coarse, condition->subdomain);
    return !*error;
}

static bool read_section(BrioReader *reader, const BrioSection *section, GError **error)
{
    const guint first = reader->model->conditions->len;
    g_autoptr(GArray) components = g_array_new(FALSE, FALSE, sizeof(int));
    BRIO_FOR_EACH (const BrioEntry, entry, section->entries) {
        if (entry == brio_section_find(section, "on") || entry == brio_section_find(section, "at"))
            continue;
        int component = 0;
        const BrioCondition condition = {.entry = entry,
                                         .index = (int)reader->model->conditions->len,
                                         .field = read_key(reader, entry->key, &component)};
        if (!condition.field)
            return refuse_key(reader->model, section, entry, error);
        g_ptr_array_add(reader->model->conditions, g_memdup2(&condition, sizeof condition));
        g_array_append_val(components, component);
    }
    for (guint i = 0; i < components->len; i++) {
        BrioCondition *condition = reader->model->conditions->pdata[first + i];
        if (!read_where(reader->model, section, condition, error) ||
            !read_formulas(reader, condition, g_array_index(components, int, i), error))
            return brio_blame(error, condition->entry->location, condition->entry->key);
        if (condition->slides && condition->subdomain && condition->field->mesh->stored)
            condition->first_wall =
                brio_coarse_subdomain(condition->field->mesh->first_coarse,
                                      brio_section_find(section, "on")->text, BRIO_BOUNDARIES, error);
        if (*error)
            return brio_blame(error, condition->entry->location, condition->entry->key);
    }
    return components->len || brio_refuse(error, section->location,
                                          "%s pins nothing. Add a line such as \"u = 0\".", section->title);
}

bool brio_conditions_read(BrioReader *reader, GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(reader->model->document, "dirichlet");
    BRIO_FOR_EACH (const BrioSection, section, sections)
        if (!read_section(reader, section, error))
            return false;
    return true;
}
