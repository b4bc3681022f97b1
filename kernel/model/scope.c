/* What the names in a formula stand for. */
#include "model/scope.h"

#include "formula/lexer.h"

#include <string.h>

/* The index of the name in a list that has spaces between its names, or -1. */
static int index_in(const char *name, const char *list)
{
    for (int index = 0; *list; index++) {
        const size_t length = strcspn(list, " ");
        if (strlen(name) == length && strncmp(name, list, length) == 0)
            return index;
        list += length + (list[length] == ' ');
    }
    return -1;
}

static BrioLookup found(BrioNode node, BrioVector *value)
{
    *value = brio_vector_of(node);
    return BRIO_FOUND;
}

static BrioLookup found_vector(int count, const BrioNode *nodes, BrioVector *value)
{
    value->count = count;
    memcpy(value->at, nodes, count * sizeof(BrioNode));
    return BRIO_FOUND;
}

static BrioLookup find_field(const BrioSetting *setting, const BrioField *field, BrioVector *value,
                             GError **error)
{
    if (setting->is_constant)
        brio_refuse(error, NULL, "only parameters can be used here, and \"%s\" is not one.", field->name);
    else if (field->mesh && !setting->mesh)
        brio_refuse(error, NULL,
                    "the field %s has no value here. Give a point, as in %s(0.5, 0), or use a [quantity] "
                    "with \"at\".",
                    field->name, field->name);
    else if (field->mesh && field->mesh != setting->mesh)
        brio_refuse(error, NULL, "the field %s lives on another mesh. Give a point of that, as in %s(x, y).",
                    field->name, field->name);
    else
        for (value->count = 0; value->count < field->components; value->count++)
            value->at[value->count] = brio_field_leaf(setting->model, field, value->count);
    return *error ? BRIO_LOOKUP_FAILED : BRIO_FOUND;
}

static BrioLookup find_argument(const BrioSetting *setting, const char *name, BrioVector *value)
{
    int index = -1;
    if (setting->arguments == BRIO_OPTION_FORMULA_OF_XYZ)
        index = index_in(name, "x y z x0 y0 z0") % 3;
    else if (setting->arguments == BRIO_OPTION_FORMULA_OF_XI)
        index = index_in(name, "xi1 xi2 xi3 xi") % 3;
    if (index < 0)
        return BRIO_NOT_FOUND;
    const BrioSymbol symbol = {.kind = BRIO_LEAF_ARGUMENT, .index = index};
    return found(brio_leaf(setting->model->pool, symbol, BRIO_USES_ARGUMENT), value);
}

static BrioLookup find_place(const BrioSetting *setting, const char *name, BrioVector *value, GError **error)
{
    const BrioFrame *frame = brio_mesh_frame(setting->model, setting->mesh, setting->reference);
    const BrioFrame *reference = brio_mesh_frame(setting->model, setting->mesh, true);
    const int dim = setting->mesh->dim;
    int index = 0;
    if ((index = index_in(name, "x y z x0 y0 z0")) >= 0)
        return found((index < 3 ? frame : reference)->position[index % 3], value);
    if ((index = index_in(name, "xi1 xi2 xi3 xi")) >= 0)
        return found(reference->coordinates[index % 3], value);
    if (strcmp(name, "position") == 0)
        return found_vector(dim, frame->position, value);
    if (strcmp(name, "mesh_velocity") == 0)
        return found_vector(dim, frame->velocity, value);
    if (strcmp(name, "cell_size") == 0)
        return found(frame->size, value);
    if ((index = index_in(name, "nx ny nz normal")) < 0)
        return BRIO_NOT_FOUND;

    const bool on_face = setting->part && setting->part->of_faces;
    if (!on_face && frame->cell_dim != dim - 1) {
        brio_refuse(error, NULL, "%s has a meaning only on a boundary. Name one with \"on\".", name);
        return BRIO_LOOKUP_FAILED;
    }
    const BrioNode *normal = on_face ? frame->face_normal : frame->normal;
    return index < 3 ? found(normal[index], value) : found_vector(dim, normal, value);
}

static BrioLookup find_whole(const BrioSetting *setting, const char *name, BrioVector *value, GError **error)
{
    BrioModel *model = setting->model;
    const BrioVector *alias = setting->aliases ? g_hash_table_lookup(setting->aliases, name) : NULL;
    if (alias)
        return found_vector(alias->count, alias->at, value);
    BrioParameter *parameter = g_hash_table_lookup(model->parameters, name);
    if (parameter) {
        parameter->is_used = true;
        return brio_parameter_read(model, parameter, error) ? found(parameter->formula, value)
                                                            : BRIO_LOOKUP_FAILED;
    }
    const BrioField *field = g_hash_table_lookup(model->fields_by_name, name);
    if (field)
        return find_field(setting, field, value, error);
    if (strcmp(name, "t") == 0 && !setting->is_constant)
        return found(brio_time_leaf(model), value);

    BrioLookup lookup =
        setting->mesh ? find_place(setting, name, value, error) : find_argument(setting, name, value);
    if (lookup == BRIO_NOT_FOUND && setting->mesh)
        lookup = brio_find_output(setting, name, value, error);
    if (lookup != BRIO_NOT_FOUND || index_in(name, "t x y z") < 0)
        return lookup;
    brio_refuse(error, NULL,
                setting->is_constant ? "only parameters can be used here, and \"%s\" is not one."
                                     : "%s has no value here, at no point of a mesh.",
                name);
    return BRIO_LOOKUP_FAILED;
}

size_t brio_split_component(const char *name, const char **suffix)
{
    const char *mark = strrchr(name, '_');
    const size_t length = mark ? strlen(mark + 1) : 0;
    if (length == 0 || length > 2 ||
        (strspn(mark + 1, "xyz") != length && !(length == 1 && g_ascii_isdigit(mark[1]))))
        return 0;
    *suffix = mark + 1;
    return mark - name;
}

int brio_component_index(const char *suffix, int count)
{
    const int side = count == 9 ? 3 : count == 4 ? 2 : 0;
    const int first = g_ascii_isdigit(*suffix) ? *suffix - '1' : *suffix - 'x';
    if (!suffix[1])
        return first < count ? first : -1;
    const int second = suffix[1] - 'x';
    return first < side && second < side ? first * side + second : -1;
}

char *brio_component_name(const BrioField *field, int component)
{
    if (field->components == 1)
        return g_strdup(field->name);
    return g_strdup_printf("%s_%c", field->name, (field->components <= 3 ? 'x' : '1') + component);
}

static BrioLookup find_name(const BrioScope *scope, const char *name, BrioVector *value, GError **error)
{
    BrioLookup lookup = find_whole(scope->data, name, value, error);
    const char *suffix = "";
    g_autofree char *stem = g_strndup(name, brio_split_component(name, &suffix));
    if (lookup != BRIO_NOT_FOUND || !*stem ||
        (lookup = find_whole(scope->data, stem, value, error)) != BRIO_FOUND)
        return lookup;
    const int index = brio_component_index(suffix, value->count);
    if (index >= 0 && (value->count > 1 || (*suffix == 'x' && ((const BrioSetting *)scope->data)->mesh &&
                                            ((const BrioSetting *)scope->data)->mesh->dim == 1)))
        return found(value->at[index], value);
    brio_refuse(error, NULL, "%s has %d component%s, so there is no %s. For a derivative, write d%c(%s).",
                stem, value->count, value->count == 1 ? "" : "s", name,
                g_ascii_isdigit(*suffix) ? 'x' : *suffix, stem);
    return BRIO_LOOKUP_FAILED;
}

static void add_key(gpointer key, gpointer value, gpointer names)
{
    (void)value;
    g_ptr_array_add(names, key);
}

static void list_names(const BrioScope *scope, GPtrArray *names)
{
    static const char *const others[] = {"mesh_velocity", "normal", "position", "cell_size", "grad", "div"};
    const BrioModel *model = ((const BrioSetting *)scope->data)->model;
    g_hash_table_foreach(model->parameters, add_key, names);
    g_hash_table_foreach(model->fields_by_name, add_key, names);
    g_autoptr(GPtrArray) geometries = brio_document_sections(model->document, "geometry");
    for (guint i = 0; i < geometries->len; i++)
        g_ptr_array_add(names, ((BrioSection *)geometries->pdata[i])->name);
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        g_ptr_array_add(names, (gpointer)others[i]);
}

GPtrArray *brio_setting_parse(const BrioSetting *setting, const char *text, GError **error)
{
    const BrioScope scope = {setting->model->pool,   find_name,      brio_setting_call, list_names,
                             &setting->model->depth, (void *)setting};
    return brio_formula_parse(&scope, text, error);
}

bool brio_setting_read(const BrioSetting *setting, const char *text, int count, BrioNode *nodes,
                       GError **error)
{
    g_autoptr(GPtrArray) parsed = brio_setting_parse(setting, text, error);
    if (!parsed)
        return false;
    const bool lone_zero = parsed->len == 1 && parsed->pdata[0] == setting->model->pool->zero;
    if (parsed->len != (guint)count && !lone_zero)
        return brio_refuse(error, NULL, "%d component%s needed, not %u. %s", count,
                           count == 1 ? " is" : "s are", parsed->len,
                           parsed->len > (guint)count && brio_has_tight_comma(text)
                               ? "For a decimal comma, write a point."
                               : "Commas separate them.");
    for (int i = 0; i < count; i++)
        nodes[i] = parsed->pdata[lone_zero ? 0 : i];
    return true;
}

BrioMesh *brio_formula_mesh(BrioModel *model, const BrioSection *section, const char *text, GError **error)
{
    BrioMesh *mesh = NULL;
    BrioToken token = brio_token_at(brio_section_find(section, "mesh") ? "" : text);
    for (; !mesh && token.kind != BRIO_TOKEN_END; token = brio_token_at(token.end)) {
        if (token.kind != BRIO_TOKEN_NAME || *brio_token_at(token.end).sign == '(')
            continue;
        g_autofree char *name = g_strndup(token.start, token.end - token.start);
        const char *suffix = NULL;
        if (!g_hash_table_contains(model->fields_by_name, name) && brio_split_component(name, &suffix))
            name[suffix - 1 - name] = 0;
        const BrioField *field = g_hash_table_lookup(model->fields_by_name, name);
        mesh = field ? field->mesh : brio_output_mesh(model, name);
    }
    if (!mesh)
        mesh = brio_section_mesh(model, section, error);
    return mesh && brio_mesh_read(model, mesh, error) ? mesh : NULL;
}
