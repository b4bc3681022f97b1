/* What the calls in a formula stand for: derivatives, test functions, geometry objects and fields. */
#include "read/calls.h"

#include "evaluate/functions.h"
#include "formula/builtins.h"
#include "formula/tensors.h"
#include "model/domain.h"
#include "model/values.h"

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

/* That of a complex field is conjugated, so that the real part of f test(u) tests both parts of f. */
static BrioNode test_of(const BrioScope *scope, BrioNode node, GError **error)
{
    if (brio_is_complex(node)) {
        BrioPool *pool = scope->reader->model->pool;
        BrioNode real = test_of(scope, node->operands[0], error);
        BrioNode imaginary = real ? test_of(scope, node->operands[1], error) : NULL;
        return imaginary ? brio_complex(pool, real, brio_negate(pool, imaginary)) : NULL;
    }
    if (!scope->allows_tests) {
        brio_refuse(error, NULL, "test(...) belongs in the integrand of a weak form.");
        return NULL;
    }
    const BrioModel *model = scope->reader->model;
    g_autoptr(GPtrArray) fields = brio_fields_under(1, &node);
    BRIO_FOR_EACH (const BrioField, field, fields) {
        const BrioTensor values = brio_field_values(model, NULL, field, BRIO_LEAF_FIELD);
        for (int c = 0; c < values.count; c++)
            if (values.at[c] == node && (brio_field_is_primary(field) || field->kind == BRIO_FIELD_POSITION))
                return brio_field_values(model, NULL, field, BRIO_LEAF_TEST).at[c];
    }
    brio_refuse(error, NULL,
                "test(...) takes a field, an unknown, or the position of a mesh that moves. Put any "
                "derivative or factor outside: dx(test(u)).");
    return NULL;
}

/* Whether it is a whole field that is no vector, or its test function. */
static bool are_scalars(const BrioTensor *of)
{
    const BrioField *field = brio_leaf_field(of->at[0]);
    return field && field->components == of->count && field->kind == BRIO_FIELD_PLAIN && !field->is_vector &&
           !field->matrix;
}

/* The gradient, or its trace over the last two indices. */
static bool take_gradient(const BrioScope *scope, BrioGradientKind kind, bool is_divergence, BrioTensor of,
                          BrioTensor *value, GError **error)
{
    const BrioCellMap *map = brio_scope_map(scope);
    BrioPool *pool = map->model->pool;
    const int dim = map->dim;
    const bool is_vector = is_divergence || (of.count > 1 && !are_scalars(&of));
    while (is_vector && of.count >= map->mesh->dim && of.count < dim)
        of.at[of.count++] = pool->zero;
    if (!is_divergence && of.count * dim > BRIO_MAX_ENTRIES)
        return brio_refuse(error, NULL, "this gradient has more than %d components.", BRIO_MAX_ENTRIES);
    if (is_divergence && of.count % dim != 0)
        return brio_refuse(error, NULL, "div needs a vector of %d components, or a matrix.", dim);
    BrioNode gradient[3 * BRIO_MAX_ENTRIES];
    if (!brio_gradient(map, is_vector || kind == BRIO_ALONG_FACE ? kind : BRIO_OF_SCALARS, of.count, of.at,
                       gradient, error))
        return false;
    value->count = is_divergence ? of.count / dim : of.count * dim;
    for (int i = 0; i < value->count; i++) {
        value->at[i] = is_divergence ? pool->zero : gradient[i];
        for (int k = 0; is_divergence && k < dim; k++)
            value->at[i] = brio_add(pool, value->at[i], gradient[(i * dim + k) * dim + k]);
    }
    return true;
}

/* dx, dy or dz of one component. */
static BrioNode slope_of(const BrioScope *scope, BrioNode node, int axis, GError **error)
{
    const BrioCellMap *map = brio_scope_map(scope);
    BrioNode gradient[3];
    if (axis < map->mesh->dim || axis >= map->dim)
        return brio_coordinate_derivative(map, node, axis, error);
    return brio_gradient(map, BRIO_OF_SCALARS, 1, &node, gradient, error) ? gradient[axis] : NULL;
}

static bool apply_operator(const BrioScope *scope, const char *name, const BrioTensor *of, BrioTensor *value,
                           GError **error)
{
    const bool is_rate = strcmp(name, "dt") == 0;
    for (int i = 0; i < of->count; i++)
        if (of->at[i]->traits & BRIO_USES_BEYOND)
            return brio_refuse(error, NULL, "%s goes inside jump and mean, as in jump(%s(u)).", name, name);
    if (!scope->mesh && !is_rate)
        return brio_refuse(error, NULL, "%s has no meaning here, at no point of a mesh.", name);
    const bool is_along = scope->mesh && g_str_has_prefix(name, "surface_");
    const bool on_faces = scope->subdomain && scope->subdomain->of_faces;
    if (is_along && !on_faces && scope->mesh->map->cell_dim == scope->mesh->dim)
        return brio_refuse(error, NULL, "%s has a meaning only on a boundary. Name one with \"on\".", name);
    const bool is_divergence = g_str_has_suffix(name, "div");
    if (scope->mesh && (is_divergence || g_str_has_suffix(name, "grad")))
        return take_gradient(scope, is_along && on_faces ? BRIO_ALONG_FACE : BRIO_OF_TENSOR, is_divergence,
                             *of, value, error);
    value->count = of->count;
    for (int i = 0; i < of->count; i++) {
        if (i > 0 && of->at[i] == scope->reader->model->pool->zero)
            value->at[i] = of->at[i];
        else if (*name == 't')
            value->at[i] = test_of(scope, of->at[i], error);
        else if (is_rate || !scope->mesh)
            value->at[i] = rate_of(scope, of->at[i], error);
        else
            value->at[i] = slope_of(scope, of->at[i], name[1] - 'x', error);
        if (!value->at[i])
            return false;
    }
    return true;
}

/* In the plane, that of a vector is its one component across the plane, and that of a scalar f is (f_y,
 * -f_x). */
static bool take_curl(const BrioScope *scope, const BrioTensor *of, BrioTensor *value, GError **error)
{
    BrioTensor g = {0};
    if (!apply_operator(scope, "grad", of, &g, error))
        return false;
    BrioPool *pool = scope->reader->model->pool;
    if (g.count == 2 && of->count == 1)
        *value = (BrioTensor){2, {g.at[1], brio_negate(pool, g.at[0])}};
    else if (g.count == 4)
        *value = brio_tensor_of(brio_subtract(pool, g.at[2], g.at[1]));
    else if (g.count == 9)
        *value = (BrioTensor){3,
                              {brio_subtract(pool, g.at[7], g.at[5]), brio_subtract(pool, g.at[2], g.at[6]),
                               brio_subtract(pool, g.at[3], g.at[1])}};
    else
        return brio_refuse(
            error, NULL, "curl needs a vector of as many components as space has, or a scalar in the plane.");
    return true;
}

/* jump(f) = f_1 - f_2 and mean(f) = (f_1 + f_2) / 2, where the normal points from side 1 to side 2. */
static bool take_sides(const BrioScope *scope, const char *name, const BrioTensor *of, BrioTensor *value,
                       GError **error)
{
    if (!scope->allows_jumps || !brio_domain_has_two_sides(scope->mesh, scope->subdomain))
        return brio_refuse(error, NULL,
                           "%s belongs in a weak-form or an integral over faces with a cell on each side. "
                           "Write \"on = %s\", or name a boundary inside the mesh.",
                           name, BRIO_INNER_FACES_NAME);
    if (!brio_domain_may_cross_faces(scope->mesh, error))
        return false;
    BrioPool *pool = scope->reader->model->pool;
    value->count = of->count;
    for (int i = 0; i < of->count; i++) {
        BrioNode other = brio_other_side(brio_scope_map(scope), of->at[i]);
        value->at[i] = *name == 'j'
                           ? brio_subtract(pool, of->at[i], other)
                           : brio_multiply(pool, brio_number(pool, 0.5), brio_add(pool, of->at[i], other));
    }
    return true;
}

/* These give way to a field or a geometry object of their name. */
static BrioLookup find_weak_operator(const BrioScope *scope, const char *name, int count,
                                     const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    BrioTensor of = {0};
    if (!g_strv_contains((const char *const[]){"curl", "jump", "mean", NULL}, name))
        return BRIO_NOT_FOUND;
    const bool done =
        brio_tensor_join(count, arguments, &of, error) &&
        (*name == 'c' ? take_curl(scope, &of, value, error) : take_sides(scope, name, &of, value, error));
    return done ? BRIO_FOUND : BRIO_LOOKUP_FAILED;
}

const BrioFunction *brio_geometry_function(BrioReader *reader, const char *name, GError **error)
{
    const BrioFunction *function = brio_names_find(reader, BRIO_GEOMETRY_NAME, name);
    return function && brio_names_resolve(reader, function, error) ? function : NULL;
}

static const BrioFunction *new_field_function(BrioModel *model, BrioField *field, int components)
{
    BrioFunction *function = brio_model_add_function(model, brio_evaluate_field);
    function->abi.argument_count = field->mesh->coarse->dim;
    function->abi.component_count = components;
    function->traits = BRIO_USES_VALUES;
    function->data = field;
    return function;
}

const BrioFunction *brio_field_function(BrioReader *reader, const char *name, GError **error)
{
    BrioField *field = brio_names_find(reader, BRIO_FIELD_NAME, name);
    if (!field || !field->mesh || !brio_names_resolve(reader, field->mesh, error))
        return NULL;
    field->is_called = true;
    if (!field->function)
        field->function = new_field_function(reader->model, field, field->given_components);
    return field->function;
}

/* A formula at a point of a mesh gets the components that a span has added. */
static const BrioFunction *find_function(const BrioScope *scope, const char *name, GError **error)
{
    const BrioFunction *function = brio_geometry_function(scope->reader, name, error);
    if (function || *error)
        return function;
    function = brio_field_function(scope->reader, name, error);
    BrioField *field = function ? function->data : NULL;
    if (!field || !scope->mesh || field->components <= field->given_components)
        return function;
    if (!field->whole_function)
        field->whole_function = new_field_function(scope->reader->model, field, field->components);
    return field->whole_function;
}

static bool call_function(const BrioScope *scope, const char *name, const BrioFunction *function,
                          const char *suffix, const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    const bool is_padded = scope->mesh && arguments->count == scope->mesh->map->dim &&
                           function->abi.argument_count == scope->mesh->dim;
    if (arguments->count != function->abi.argument_count && !is_padded)
        return brio_refuse(error, NULL, "%s takes %d coordinate%s, not %d.", name,
                           function->abi.argument_count, function->abi.argument_count == 1 ? "" : "s",
                           arguments->count);
    if (scope->is_constant && function->traits & BRIO_USES_CHANGING)
        return brio_refuse(error, NULL,
                           "only parameters can be used here, and %s changes as the run goes on.", name);
    for (int k = 0; k < arguments->count; k++)
        if (brio_is_complex(arguments->at[k]))
            return brio_refuse(error, NULL,
                               "%s takes no complex number. Give it real(...), imag(...) or abs(...).", name);
    value->count = function->abi.component_count;
    for (int i = 0; i < value->count; i++)
        value->at[i] = brio_call_node(scope->reader->model, function, i, arguments->at);
    if (function->evaluate == brio_evaluate_field && ((const BrioField *)function->data)->is_complex)
        *value = brio_tensor_paired(scope->reader->model->pool, value);
    const int index = suffix ? brio_component_index(suffix, value->count) : 0;
    if (index < 0)
        return brio_refuse(error, NULL, "there is no %s: it has %d components.", name, value->count);
    if (suffix)
        *value = brio_tensor_of(value->at[index]);
    return true;
}

BrioLookup brio_call_in_place(const BrioScope *scope, const BrioField *field, BrioTensor *value,
                              GError **error)
{
    BrioTensor place = {.count = field->mesh->coarse->dim};
    memcpy(place.at, field->mesh->reference_map->coordinates, place.count * sizeof(BrioNode));
    const bool is_called = field->is_called;
    const BrioFunction *function = find_function(scope, field->name, error);
    ((BrioField *)field)->is_called = is_called;
    return function && call_function(scope, field->name, function, NULL, &place, value, error)
               ? BRIO_FOUND
               : BRIO_LOOKUP_FAILED;
}

bool brio_is_operator(const char *name)
{
    static const char *const operators[] = {"dx",  "dy",           "dz",          "dt",   "grad",
                                            "div", "surface_grad", "surface_div", "test", NULL};
    return g_strv_contains(operators, name);
}

BrioLookup brio_find_call(const BrioNamespace *names, const char *name, int count,
                          const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    const BrioScope *scope = names->data;
    const bool is_operator = brio_is_operator(name);
    const BrioFunction *function = is_operator ? NULL : find_function(scope, name, error);
    const char *suffix = NULL;
    if (!is_operator && !function && !*error) {
        g_autofree char *stem = g_strndup(name, brio_split_component(name, &suffix));
        function = *stem ? find_function(scope, stem, error) : NULL;
    }
    if (!is_operator && !function)
        return *error ? BRIO_LOOKUP_FAILED : find_weak_operator(scope, name, count, arguments, value, error);

    BrioTensor joined = {0};
    const bool done = brio_tensor_join(count, arguments, &joined, error) &&
                      (function ? call_function(scope, name, function, suffix, &joined, value, error)
                                : apply_operator(scope, name, &joined, value, error));
    return done ? BRIO_FOUND : BRIO_LOOKUP_FAILED;
}
