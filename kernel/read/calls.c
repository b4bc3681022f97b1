/* What the calls in a formula stand for: derivatives, test functions, geometry objects and fields. */
#include "read/calls.h"

#include "evaluate/functions.h"
#include "formula/builtins.h"

#include <string.h>

/* dt of a coordinate is the velocity of the mesh; of anything else, the rate at a fixed point. */
static BrioNode rate_of(const BrioScope *scope, BrioNode node, GError **error)
{
    const BrioCellMap *map = brio_scope_map(scope);
    for (int k = 0; map && k < 3; k++)
        if (node == map->position[k])
            return map->velocity[k];
    return brio_time_derivative(scope->reader->model, map, node, error);
}

static BrioNode test_of(const BrioScope *scope, BrioNode node, GError **error)
{
    const BrioSymbol *symbol = &node->symbol;
    const BrioField *field = brio_is_leaf(node, BRIO_LEAF_FIELD) ? symbol->owner : NULL;
    if (!scope->allows_tests)
        brio_refuse(error, NULL, "test(...) belongs in the integrand of a weak form.");
    else if (!field || !brio_field_is_primary(field) || symbol->time_order || brio_symbol_order(symbol))
        brio_refuse(error, NULL,
                    "test(...) takes a field or an unknown. Differentiate outside: dx(test(u)).");
    else
        return brio_test_leaf(scope->reader->model, field, symbol->index);
    return NULL;
}

typedef BrioNode Derivative(const BrioCellMap *map, BrioNode node, int axis, GError **error);

static bool take_gradient(const BrioScope *scope, Derivative *derivative, const BrioTensor *of,
                          BrioTensor *value, GError **error)
{
    const int dim = scope->mesh->dim;
    if (of->count * dim > BRIO_MAX_COMPONENTS)
        return brio_refuse(error, NULL, "this gradient has more than %d components.", BRIO_MAX_COMPONENTS);
    value->count = 0;
    for (int c = 0; c < of->count; c++)
        for (int k = 0; k < dim && !*error; k++)
            value->at[value->count++] = derivative(brio_scope_map(scope), of->at[c], k, error);
    return !*error;
}

static bool take_divergence(const BrioScope *scope, Derivative *derivative, const BrioTensor *of,
                            BrioTensor *value, GError **error)
{
    const int dim = scope->mesh->dim;
    if (of->count % dim != 0)
        return brio_refuse(error, NULL, "div needs a vector of %d components, or a matrix.", dim);
    value->count = of->count / dim;
    for (int row = 0; row < value->count; row++)
        for (int k = 0; k < dim; k++) {
            BrioNode term = derivative(brio_scope_map(scope), of->at[row * dim + k], k, error);
            if (!term)
                return false;
            value->at[row] = k ? brio_add(scope->reader->model->pool, value->at[row], term) : term;
        }
    return true;
}

static bool apply_operator(const BrioScope *scope, const char *name, const BrioTensor *of, BrioTensor *value,
                           GError **error)
{
    const bool is_rate = strcmp(name, "dt") == 0;
    if (!scope->mesh && !is_rate)
        return brio_refuse(error, NULL, "%s has no meaning here, at no point of a mesh.", name);
    const bool is_along = g_str_has_prefix(name, "surface_");
    const bool on_faces = scope->subdomain && scope->subdomain->of_faces;
    if (is_along && !on_faces && scope->mesh->map->cell_dim == scope->mesh->dim)
        return brio_refuse(error, NULL, "%s has a meaning only on a boundary. Name one with \"on\".", name);
    Derivative *derivative = is_along && on_faces ? brio_surface_derivative : brio_spatial_derivative;
    if (g_str_has_suffix(name, "grad"))
        return take_gradient(scope, derivative, of, value, error);
    if (g_str_has_suffix(name, "div"))
        return take_divergence(scope, derivative, of, value, error);
    value->count = of->count;
    for (int i = 0; i < of->count; i++) {
        if (*name == 't')
            value->at[i] = test_of(scope, of->at[i], error);
        else if (is_rate)
            value->at[i] = rate_of(scope, of->at[i], error);
        else
            value->at[i] = brio_coordinate_derivative(brio_scope_map(scope), of->at[i], name[1] - 'x', error);
        if (!value->at[i])
            return false;
    }
    return true;
}

const BrioFunction *brio_geometry_function(BrioReader *reader, const char *name, GError **error)
{
    const BrioFunction *function = brio_names_find(reader, BRIO_GEOMETRY_NAME, name);
    return function && brio_names_resolve(reader, function, error) ? function : NULL;
}

const BrioFunction *brio_field_function(BrioReader *reader, const char *name, GError **error)
{
    BrioField *field = brio_names_find(reader, BRIO_FIELD_NAME, name);
    if (!field || !field->mesh || !brio_names_resolve(reader, field->mesh, error))
        return NULL;
    if (!field->function) {
        BrioFunction *function = brio_model_add_function(reader->model, brio_evaluate_field);
        function->abi.argument_count = field->mesh->coarse->dim;
        function->abi.component_count = field->components;
        function->traits = BRIO_USES_VALUES;
        function->data = field;
        field->function = function;
    }
    return field->function;
}

static const BrioFunction *find_function(BrioReader *reader, const char *name, GError **error)
{
    const BrioFunction *geometry = brio_geometry_function(reader, name, error);
    return geometry || *error ? geometry : brio_field_function(reader, name, error);
}

static bool call_function(const BrioScope *scope, const char *name, const BrioFunction *function,
                          const char *suffix, const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    if (arguments->count != function->abi.argument_count)
        return brio_refuse(error, NULL, "%s takes %d coordinate%s, not %d.", name,
                           function->abi.argument_count, function->abi.argument_count == 1 ? "" : "s",
                           arguments->count);
    if (scope->is_constant && function->traits & BRIO_USES_CHANGING)
        return brio_refuse(error, NULL,
                           "only parameters can be used here, and %s changes as the run goes on.", name);
    const int index = suffix ? brio_component_index(suffix, function->abi.component_count) : 0;
    if (index < 0)
        return brio_refuse(error, NULL, "there is no %s: it has %d components.", name,
                           function->abi.component_count);
    value->count = suffix ? 1 : function->abi.component_count;
    for (int i = 0; i < value->count; i++)
        value->at[i] = brio_call_node(scope->reader->model, function, index + i, arguments->at);
    return true;
}

BrioLookup brio_find_call(const BrioNamespace *names, const char *name, int count,
                          const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    static const char *const operators[] = {"dx",  "dy",           "dz",          "dt",   "grad",
                                            "div", "surface_grad", "surface_div", "test", NULL};
    const BrioScope *scope = names->data;
    const bool is_operator = g_strv_contains(operators, name);
    const BrioFunction *function = is_operator ? NULL : find_function(scope->reader, name, error);
    const char *suffix = NULL;
    if (!is_operator && !function && !*error) {
        g_autofree char *stem = g_strndup(name, brio_split_component(name, &suffix));
        function = *stem ? find_function(scope->reader, stem, error) : NULL;
    }
    if (!is_operator && !function)
        return *error ? BRIO_LOOKUP_FAILED : BRIO_NOT_FOUND;

    BrioTensor joined = {0};
    const bool done = brio_tensor_join(count, arguments, &joined, error) &&
                      (function ? call_function(scope, name, function, suffix, &joined, value, error)
                                : apply_operator(scope, name, &joined, value, error));
    return done ? BRIO_FOUND : BRIO_LOOKUP_FAILED;
}
