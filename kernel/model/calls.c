/* What the calls in a formula stand for: derivatives, test functions, geometry objects and fields. */
#include "formula/builtins.h"
#include "model/scope.h"

#include <string.h>

static const BrioFrame *frame_of(const BrioSetting *setting)
{
    return setting->mesh ? brio_mesh_frame(setting->model, setting->mesh, setting->reference) : NULL;
}

/* dt of a coordinate is the velocity of the mesh; of anything else, the rate at a fixed point. */
static BrioNode rate_of(const BrioSetting *setting, BrioNode node, GError **error)
{
    const BrioFrame *frame = frame_of(setting);
    for (int k = 0; frame && k < 3; k++)
        if (node == frame->position[k])
            return frame->velocity[k];
    return brio_time_derivative(setting->model, frame, node, error);
}

static BrioNode test_of(const BrioSetting *setting, BrioNode node, GError **error)
{
    static const int none[3];
    const BrioSymbol *symbol = &node->symbol;
    const BrioField *field =
        node->op == BRIO_OP_LEAF && symbol->kind == BRIO_LEAF_FIELD ? symbol->owner : NULL;
    if (!setting->allows_tests)
        brio_refuse(error, NULL, "test(...) belongs in the integrand of a weak form.");
    else if (!field || field->kind > BRIO_FIELD_UNKNOWN || symbol->time_order ||
             memcmp(symbol->derivative, none, sizeof none) != 0)
        brio_refuse(error, NULL,
                    "test(...) takes a field or an unknown. Differentiate outside: dx(test(u)).");
    else
        return brio_test_leaf(setting->model, field, symbol->index);
    return NULL;
}

static bool take_gradient(const BrioSetting *setting, const BrioVector *of, BrioVector *value, GError **error)
{
    const int dim = setting->mesh->dim;
    if (of->count * dim > BRIO_MAX_COMPONENTS)
        return brio_refuse(error, NULL, "this gradient has more than %d components.", BRIO_MAX_COMPONENTS);
    for (value->count = 0; value->count < of->count * dim; value->count++)
        if (!(value->at[value->count] = brio_spatial_derivative(frame_of(setting), of->at[value->count / dim],
                                                                value->count % dim, error)))
            return false;
    return true;
}

static bool take_divergence(const BrioSetting *setting, const BrioVector *of, BrioVector *value,
                            GError **error)
{
    const int dim = setting->mesh->dim;
    if (of->count % dim != 0)
        return brio_refuse(error, NULL, "div needs a vector of %d components, or a matrix.", dim);
    value->count = of->count / dim;
    for (int i = 0; i < of->count; i++) {
        BrioNode slope = brio_spatial_derivative(frame_of(setting), of->at[i], i % dim, error);
        if (!slope)
            return false;
        value->at[i / dim] = i % dim ? brio_add(setting->model->pool, value->at[i / dim], slope) : slope;
    }
    return true;
}

static bool apply_operator(const BrioSetting *setting, const char *name, const BrioVector *of,
                           BrioVector *value, GError **error)
{
    const bool is_rate = strcmp(name, "dt") == 0;
    if (!setting->mesh && !is_rate)
        return brio_refuse(error, NULL, "%s has no meaning here, at no point of a mesh.", name);
    if (!is_rate && strcmp(name, "grad") == 0)
        return take_gradient(setting, of, value, error);
    if (!is_rate && strcmp(name, "div") == 0)
        return take_divergence(setting, of, value, error);
    value->count = of->count;
    for (int i = 0; i < of->count; i++) {
        if (*name == 't')
            value->at[i] = test_of(setting, of->at[i], error);
        else if (is_rate)
            value->at[i] = rate_of(setting, of->at[i], error);
        else
            value->at[i] = brio_spatial_derivative(frame_of(setting), of->at[i], name[1] - 'x', error);
        if (!value->at[i])
            return false;
    }
    return true;
}

static const BrioFunction *find_function(BrioModel *model, const char *name, GError **error)
{
    BrioField *field = g_hash_table_lookup(model->fields_by_name, name);
    const BrioFunction *geometry = brio_geometry_function(model, name, error);
    return geometry || *error || !field || !field->mesh ? geometry : brio_field_function(model, field, error);
}

static bool call_function(const BrioSetting *setting, const char *name, const BrioFunction *function,
                          const char *suffix, const BrioVector *arguments, BrioVector *value, GError **error)
{
    if (arguments->count != function->abi.argument_count)
        return brio_refuse(error, NULL, "%s takes %d coordinate%s, not %d.", name,
                           function->abi.argument_count, function->abi.argument_count == 1 ? "" : "s",
                           arguments->count);
    if (setting->is_constant && function->traits & BRIO_USES_CHANGING)
        return brio_refuse(error, NULL,
                           "only parameters can be used here, and %s changes as the run goes on.", name);
    const int index = suffix ? brio_component_index(suffix, function->abi.component_count) : 0;
    if (index < 0)
        return brio_refuse(error, NULL, "there is no %s: it has %d components.", name,
                           function->abi.component_count);
    value->count = suffix ? 1 : function->abi.component_count;
    for (int i = 0; i < value->count; i++)
        value->at[i] = brio_call_node(setting->model, function, index + i, arguments->at);
    return true;
}

BrioLookup brio_setting_call(const BrioScope *scope, const char *name, int count, const BrioVector *arguments,
                             BrioVector *value, GError **error)
{
    static const char *const operators[] = {"dx", "dy", "dz", "dt", "grad", "div", "test", NULL};
    const BrioSetting *setting = scope->data;
    const bool is_operator = g_strv_contains(operators, name);
    const BrioFunction *function = is_operator ? NULL : find_function(setting->model, name, error);
    const char *suffix = NULL;
    if (!is_operator && !function && !*error) {
        g_autofree char *stem = g_strndup(name, brio_split_component(name, &suffix));
        function = *stem ? find_function(setting->model, stem, error) : NULL;
    }
    if (!is_operator && !function)
        return *error ? BRIO_LOOKUP_FAILED : BRIO_NOT_FOUND;

    BrioVector joined = {0};
    const bool done = brio_vector_join(count, arguments, &joined, error) &&
                      (function ? call_function(setting, name, function, suffix, &joined, value, error)
                                : apply_operator(setting, name, &joined, value, error));
    return done ? BRIO_FOUND : BRIO_LOOKUP_FAILED;
}

void brio_blame_callers(const BrioModel *model, const BrioField *field, GError **error)
{
    g_autofree char *name = g_regex_escape_string(field->name, -1);
    g_autofree char *call = g_strdup_printf("\\b%s(_[xyz]{1,2}|_\\d)?\\s*\\(", name);
    g_autoptr(GPtrArray) places = g_ptr_array_new();
    for (guint s = 0; s < model->document->sections->len; s++) {
        const BrioSection *section = model->document->sections->pdata[s];
        for (guint e = 0; e < section->entries->len; e++) {
            const BrioEntry *entry = section->entries->pdata[e];
            if (g_regex_match_simple(call, entry->text, 0, 0))
                g_ptr_array_add(places, entry->place);
        }
    }
    if (places->len == 0)
        g_ptr_array_add(places, field->section->place);
    g_autofree char *list = brio_name_list(places);
    g_autofree char *key = g_strdup_printf("%s(...)", field->name);
    brio_blame(error, list, key);
}
