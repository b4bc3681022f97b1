/* What the names in a formula stand for. */
#include "read/scope.h"

#include "formula/lexer.h"
#include "formula/tensors.h"
#include "model/values.h"
#include "read/calls.h"
#include "read/macros.h"
#include "read/meshes.h"
#include "read/outputs.h"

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

static BrioLookup found(BrioNode node, BrioTensor *value)
{
    *value = brio_tensor_of(node);
    return BRIO_FOUND;
}

static BrioLookup found_vector(int count, const BrioNode *nodes, BrioTensor *value)
{
    value->count = count;
    memcpy(value->at, nodes, count * sizeof(BrioNode));
    return BRIO_FOUND;
}

static BrioTensor components_of(const BrioScope *scope, const BrioField *field)
{
    const BrioModel *model = scope->reader->model;
    const BrioTensor value = brio_field_values(model, brio_scope_map(scope), field, BRIO_LEAF_FIELD);
    return field->is_complex ? brio_tensor_paired(model->pool, &value) : value;
}

/* On an inner boundary, the first field that lives on only one side chooses that side. Returns whether this
 * one lives only on the other. */
static bool is_across(const BrioScope *scope, const BrioField *field)
{
    const BrioSubdomain *faces = scope->subdomain;
    if (!field->mesh || !faces || !faces->of_faces || faces->is_inner || field->subdomain->of_faces ||
        !scope->chooses_side)
        return false;
    bool has_any = false;
    for (int cell = 0; cell < field->mesh->coarse->cell_count; cell++)
        has_any |= faces->members[cell] && field->subdomain->members[cell];
    for (int cell = 0; has_any && cell < field->mesh->coarse->cell_count; cell++)
        faces->members[cell] *= field->subdomain->members[cell];
    return !has_any;
}

static BrioLookup find_field(const BrioScope *scope, const BrioField *field, BrioTensor *value,
                             GError **error)
{
    if (scope->is_constant)
        brio_refuse(error, NULL, "only parameters can be used here, and \"%s\" is not one.", field->name);
    else if (field->mesh && !scope->mesh)
        brio_refuse(error, NULL,
                    "the field %s has no value here. Give a point, as in %s(0.5, 0), or use a [quantity] "
                    "with \"at\".",
                    field->name, field->name);
    else if (field->mesh && field->mesh != scope->mesh)
        brio_refuse(error, NULL, "the field %s lives on another mesh. Give a point of that, as in %s(x, y).",
                    field->name, field->name);
    else if (is_across(scope, field))
        return brio_call_in_place(scope, field, value, error);
    else
        *value = components_of(scope, field);
    return *error ? BRIO_LOOKUP_FAILED : BRIO_FOUND;
}

static BrioNode argument_leaf(const BrioScope *scope, int index)
{
    const BrioSymbol symbol = {.kind = BRIO_LEAF_ARGUMENT, .index = index};
    return brio_leaf(scope->reader->model->pool, symbol, BRIO_USES_ARGUMENT);
}

static BrioLookup find_argument(const BrioScope *scope, const char *name, BrioTensor *value)
{
    int index = -1;
    if (scope->arguments == BRIO_OPTION_FORMULA_OF_XYZ)
        index = index_in(name, "x y z x0 y0 z0") % 3;
    else if (scope->arguments == BRIO_OPTION_FORMULA_OF_XI)
        index = index_in(name, "xi1 xi2 xi3 xi") % 3;
    return index < 0 ? BRIO_NOT_FOUND : found(argument_leaf(scope, index), value);
}

static bool has_normal(const BrioScope *scope)
{
    return (scope->subdomain && scope->subdomain->of_faces) ||
           brio_scope_map(scope)->cell_dim == scope->mesh->dim - 1;
}

static BrioLookup find_conormal(const BrioScope *scope, int index, BrioTensor *value, GError **error)
{
    if (!scope->allows_tests || !scope->subdomain || !scope->subdomain->junctions) {
        brio_refuse(error, NULL,
                    "conormal has a meaning only in a weak-form where boundaries meet, as with \"on = top & "
                    "right\".");
        return BRIO_LOOKUP_FAILED;
    }
    BrioNode m[3];
    brio_cell_map_conormal(brio_scope_map(scope), m);
    return index < 3 ? found(m[index], value) : found_vector(brio_scope_map(scope)->dim, m, value);
}

static BrioLookup find_geometric(const BrioScope *scope, const char *name, BrioTensor *value, GError **error)
{
    const BrioCellMap *map = brio_scope_map(scope);
    const BrioCellMap *reference = scope->mesh->origin_map;
    const int dim = map->dim;
    int index = 0;
    if ((index = index_in(name, "x y z x0 y0 z0")) >= 0)
        return found((index < 3 ? map : reference)->position[index % 3], value);
    if ((index = index_in(name, "xi1 xi2 xi3 xi")) >= 0)
        return found(reference->coordinates[index % 3], value);
    if (strcmp(name, "position") == 0)
        return found_vector(dim, map->position, value);
    if (strcmp(name, "unmoved_position") == 0)
        return found_vector(dim, reference->position, value);
    if (strcmp(name, "mesh_velocity") == 0)
        return found_vector(dim, map->velocity, value);
    if (strcmp(name, "cell_size") == 0)
        return found(map->size, value);
    if (strcmp(name, "identity") == 0) {
        *value = brio_tensor_identity(map->model->pool, dim);
        return BRIO_FOUND;
    }
    if ((index = index_in(name, "conormal_x conormal_y conormal_z conormal")) >= 0)
        return find_conormal(scope, index, value, error);
    if ((index = index_in(name, "nx ny nz normal")) < 0)
        return BRIO_NOT_FOUND;

    const bool on_face = scope->subdomain && scope->subdomain->of_faces;
    if (!has_normal(scope)) {
        brio_refuse(error, NULL, "%s has a meaning only on a boundary. Name one with \"on\".", name);
        return BRIO_LOOKUP_FAILED;
    }
    const BrioNode *normal = on_face ? map->face_normal : map->normal;
    return index < 3 ? found(normal[index], value) : found_vector(dim, normal, value);
}

/* What a name would mean here if the file had not defined it, where that is as likely to be meant. */
static const char *hidden_meaning(const BrioScope *scope, const char *name)
{
    const BrioMesh *mesh = scope->mesh;
    if ((mesh ? mesh->shape != NULL : scope->arguments == BRIO_OPTION_FORMULA_OF_XI) &&
        index_in(name, "xi1 xi2 xi3 xi") >= 0)
        return "a coordinate";
    if (!mesh)
        return NULL;
    if (index_in(name, "nx ny nz normal") >= 0 && has_normal(scope))
        return "the normal";
    if (index_in(name, "position cell_size mesh_velocity") >= 0)
        return "the mesh's own value";
    if (index_in(name, "x0 y0 z0") >= 0 && brio_mesh_moves(mesh))
        return "the position before the mesh moved";
    const char *suffix = "";
    g_autofree char *stem = g_strndup(name, brio_split_component(name, &suffix));
    const BrioField *field = brio_names_find(scope->reader, BRIO_FIELD_NAME, stem);
    if (field && field->components > 1 && brio_component_index(suffix, field->components) >= 0)
        return "a field's component";
    return NULL;
}

static void warn_if_hiding(const BrioScope *scope, const char *name, const char *location)
{
    const char *meaning = hidden_meaning(scope, name);
    if (meaning)
        brio_warn_at(&scope->reader->model->context->report, location,
                     "a formula uses this %s where the name would otherwise mean %s. Choose another name.",
                     name, meaning);
}

/* A definition is read afresh wherever it is used, with its arguments for its only aliases. */
static BrioLookup expand(const BrioScope *scope, BrioMacro *macro, int count, const BrioTensor *arguments,
                         BrioTensor *value, GError **error)
{
    g_autoptr(GHashTable) aliases = brio_macro_open(scope->reader, macro, count, arguments, error);
    if (!aliases)
        return BRIO_LOOKUP_FAILED;
    BrioScope inner = *scope;
    inner.aliases = aliases;
    inner.allows_complex = true;
    g_autoptr(GPtrArray) parsed = brio_scope_parse(&inner, macro->entry->text, error);
    return brio_macro_close(macro, parsed, value, error) ? BRIO_FOUND : BRIO_LOOKUP_FAILED;
}

static BrioLookup find_whole(const BrioScope *scope, const char *name, BrioTensor *value, GError **error)
{
    BrioReader *reader = scope->reader;
    const BrioTensor *alias = scope->aliases ? g_hash_table_lookup(scope->aliases, name) : NULL;
    if (alias)
        return found_vector(alias->count, alias->at, value);
    BrioParameter *parameter = brio_names_find(reader, BRIO_PARAMETER_NAME, name);
    if (parameter) {
        parameter->is_used = true;
        parameter->matters |= !scope->is_parameter;
        warn_if_hiding(scope, name, parameter->entry->location);
        return brio_names_resolve(reader, parameter, error) ? found(parameter->formula, value)
                                                            : BRIO_LOOKUP_FAILED;
    }
    const BrioField *field = brio_names_find(reader, BRIO_FIELD_NAME, name);
    if (field && strcmp(field->name, name) == 0) {
        warn_if_hiding(scope, name, field->section->location);
        return find_field(scope, field, value, error);
    }
    if (brio_names_find(reader, BRIO_MACRO_NAME, name))
        return expand(scope, brio_names_find(reader, BRIO_MACRO_NAME, name), 0, NULL, value, error);
    for (guint i = 0; scope->allows_results && i < reader->results->len; i++)
        if (g_str_equal(name, g_array_index(reader->results, BrioNamedNumber, i).name))
            return found(argument_leaf(scope, (int)i), value);
    if (strcmp(name, "t") == 0 && !scope->is_constant)
        return found(brio_time_leaf(reader->model), value);

    BrioLookup lookup =
        scope->mesh ? find_geometric(scope, name, value, error) : find_argument(scope, name, value);
    if (lookup == BRIO_NOT_FOUND && scope->mesh)
        lookup = brio_find_output(scope, name, value, error);
    if (lookup == BRIO_NOT_FOUND && field) /* one whose name only looks like this */
        return find_field(scope, field, value, error);
    if (lookup != BRIO_NOT_FOUND || index_in(name, "t x y z") < 0)
        return lookup;
    brio_refuse(error, NULL,
                scope->is_constant ? "only parameters can be used here, and \"%s\" is not one."
                                   : "%s has no value here, at no point of a mesh.",
                name);
    return BRIO_LOOKUP_FAILED;
}

/* A whole name, or a component such as u_x. */
static BrioLookup find_name(const BrioNamespace *names, const char *name, BrioTensor *value, GError **error)
{
    const BrioScope *scope = names->data;
    const char *suffix = "";
    g_autofree char *stem = g_strndup(name, brio_split_component(name, &suffix));
    BrioLookup lookup = find_whole(scope, name, value, error);
    if (lookup != BRIO_NOT_FOUND || !*stem)
        return lookup;
    lookup = find_whole(scope, stem, value, error);
    if (lookup != BRIO_FOUND)
        return lookup;
    const int index = brio_component_index(suffix, value->count);
    if (index >= 0 && (value->count > 1 || (*suffix == 'x' && scope->mesh && scope->mesh->dim == 1)))
        return found(value->at[index], value);
    brio_refuse(error, NULL, "%s has %d component%s, so there is no %s. For a derivative, write d%c(%s).",
                stem, value->count, value->count == 1 ? "" : "s", name,
                g_ascii_isdigit(*suffix) ? 'x' : *suffix, stem);
    return BRIO_LOOKUP_FAILED;
}

/* A number from 0 to 1 for each point of the unmoved mesh. It depends on the key that it stands in, on how
 * many stand before it there, and on its arguments. */
static BrioNode random_node(const BrioScope *scope, int count, const BrioTensor *seeds)
{
    BrioPool *pool = scope->reader->model->pool;
    BrioNode noise = brio_number(pool, (*scope->seed)++);
    for (int i = 0; i < count; i++)
        noise = brio_apply(pool, "(noise)", noise, seeds[i].at[0]);
    for (int k = 0; k < 3; k++) {
        BrioNode place = scope->mesh ? scope->mesh->reference_map->coordinates[k] : pool->zero;
        noise = brio_apply(pool, "(noise)", noise,
                           !scope->mesh && scope->arguments ? argument_leaf(scope, k) : place);
    }
    return noise;
}

static BrioLookup find_call(const BrioNamespace *names, const char *name, int count,
                            const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    const BrioScope *scope = names->data;
    BrioMacro *macro = brio_names_find(scope->reader, BRIO_MACRO_NAME, name);
    if (macro && macro->arguments)
        return expand(scope, macro, count, arguments, value, error);
    const BrioLookup lookup = brio_find_call(names, name, count, arguments, value, error);
    if (lookup != BRIO_NOT_FOUND || !g_str_equal(name, "random"))
        return lookup;
    return found(random_node(scope, count, arguments), value);
}

/* A hash of the section and the key that have this text. */
static double seed_of(const BrioDocument *document, const char *text)
{
    const bool is_random = strstr(text, "random");
    for (guint i = 0; is_random && i < document->sections->len; i++) {
        const BrioSection *section = document->sections->pdata[i];
        BRIO_FOR_EACH (const BrioEntry, entry, section->entries)
            if (entry->text == text)
                return 1e3 * (g_str_hash(section->title) ^ 31 * g_str_hash(entry->key));
    }
    return 0;
}

static void add_key(gpointer key, G_GNUC_UNUSED gpointer value, gpointer list)
{
    g_ptr_array_add(list, key);
}

static void list_names(const BrioNamespace *names, GPtrArray *list)
{
    static const char *const others[] = {"mesh_velocity", "normal", "position", "cell_size", "grad", "div"};
    for (int kind = 0; kind < BRIO_NO_NAME; kind++)
        g_hash_table_foreach(((const BrioScope *)names->data)->reader->names[kind], add_key, list);
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        g_ptr_array_add(list, (gpointer)others[i]);
}

static bool is_lifted(const BrioScope *scope)
{
    return scope->mesh && scope->mesh->map->dim > scope->mesh->dim;
}

/* In a frame of more dimensions than the mesh, a vector may leave out its last components if they are 0. */
static void fit_vector(const BrioScope *scope, GPtrArray *parsed, guint count)
{
    const BrioModel *model = scope->reader->model;
    while (count == 3 && parsed->len >= (guint)scope->mesh->dim && parsed->len < count)
        g_ptr_array_add(parsed, (gpointer)model->pool->zero);
    const bool may_shorten = parsed->len == 3 && count >= (guint)scope->mesh->dim;
    while (may_shorten && parsed->len > count &&
           (model->variant.span || parsed->pdata[parsed->len - 1] == model->pool->zero))
        g_ptr_array_set_size(parsed, (int)parsed->len - 1);
}

GPtrArray *brio_scope_parse(const BrioScope *scope, const char *text, GError **error)
{
    BrioReader *reader = scope->reader;
    double seed = seed_of(reader->model->document, text);
    BrioScope seeded = *scope;
    seeded.seed = &seed;
    reader->expansions = reader->depth > 0 ? reader->expansions : 0;
    const BrioNamespace names = {reader->model->pool, find_name, find_call,       list_names,
                                 &reader->depth,      &seeded,   is_lifted(scope)};
    g_hash_table_add(reader->formulas, (gpointer)text);
    g_hash_table_add(reader->lists, (gpointer)text);
    g_autoptr(GPtrArray) parsed = brio_formula_parse(&names, text, error);
    for (guint i = 0; parsed && !scope->allows_complex && i < parsed->len; i++)
        if (brio_is_complex(parsed->pdata[i])) {
            brio_refuse(error, NULL,
                        "this is complex, but must be real. Take real(...), imag(...) or abs(...); or for a "
                        "complex constant, use [define].");
            return NULL;
        }
    return g_steal_pointer(&parsed);
}

bool brio_scope_read(const BrioScope *scope, const char *text, int count, BrioNode *nodes, GError **error)
{
    g_autoptr(GPtrArray) parsed = brio_scope_parse(scope, text, error);
    if (!parsed)
        return false;
    if (count == 1)
        g_hash_table_remove(scope->reader->lists, text);
    if (is_lifted(scope))
        fit_vector(scope, parsed, count);
    const bool lone_zero = parsed->len == 1 && parsed->pdata[0] == scope->reader->model->pool->zero;
    if (parsed->len != (guint)count && !lone_zero) {
        brio_refuse(error, NULL, "%d component%s needed, not %u. %s", count, count == 1 ? " is" : "s are",
                    parsed->len,
                    parsed->len > (guint)count && brio_has_tight_comma(text)
                        ? "For a decimal comma, write a point."
                        : "Commas separate them.");
        return false;
    }
    for (int i = 0; i < count; i++)
        nodes[i] = parsed->pdata[lone_zero ? 0 : i];
    return true;
}

bool brio_scope_read_values(const BrioScope *scope, const BrioField *field, const char *text, int count,
                            BrioNode *nodes, GError **error)
{
    if (!field->is_complex)
        return brio_scope_read(scope, text, count, nodes, error);
    BrioScope wider = *scope;
    wider.allows_complex = true;
    BrioNode values[BRIO_MAX_ENTRIES];
    if (!brio_scope_read(&wider, text, count / 2, values, error))
        return false;
    for (int c = 0; c < count / 2; c++) {
        nodes[2 * c] = brio_real_part(values[c]);
        nodes[2 * c + 1] = brio_imaginary_part(scope->reader->model->pool, values[c]);
    }
    return true;
}

/* The mesh of the first field or output in a text, or in the definitions that it uses; or NULL. */
static BrioMesh *first_mesh(BrioReader *reader, const char *text, GHashTable *seen)
{
    BrioMesh *mesh = NULL;
    for (BrioToken token = brio_token_at(text); !mesh && token.kind != BRIO_TOKEN_END;
         token = brio_token_at(token.end)) {
        g_autofree char *name = g_strndup(token.start, token.end - token.start);
        const char *suffix = NULL;
        if (!brio_names_find(reader, BRIO_FIELD_NAME, name) && brio_split_component(name, &suffix))
            name[suffix - 1 - name] = 0;
        const BrioField *field = brio_names_find(reader, BRIO_FIELD_NAME, name);
        BrioMacro *macro = brio_names_find(reader, BRIO_MACRO_NAME, name);
        if (macro && g_hash_table_add(seen, macro))
            mesh = first_mesh(reader, macro->entry->text, seen);
        else if (token.kind == BRIO_TOKEN_NAME && *brio_token_at(token.end).sign != '(')
            mesh = field ? field->mesh : brio_output_mesh(reader->model, name);
    }
    return mesh;
}

BrioMesh *brio_formula_mesh(BrioReader *reader, const BrioSection *section, const char *text, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    BrioMesh *mesh = brio_section_find(section, "mesh") ? NULL : first_mesh(reader, text, seen);
    if (!mesh)
        mesh = brio_section_mesh(reader->model, section, error);
    return mesh && brio_names_resolve(reader, mesh, error) ? mesh : NULL;
}
