/* Derivatives in space and in time, from those by a cell's local coordinates s.
 *
 * A field that lives on a boundary is stored as one in the cell that is zero at the other nodes. Its
 * derivative across the boundary means nothing, and is replaced so that it is constant along a direction m:
 *
 *     grad f - n (m . grad f) / (m . n).
 *
 * With m the normal n, that is the surface gradient. */
#include "model/cell-map.h"

/* The chain rule, df/dx_k = the sum over i of df/ds_i ds_i/dx_k; with a field, only through that. */
static BrioNode chain(const BrioCellMap *map, BrioNode node, int axis, const BrioField *field, GError **error)
{
    BrioNode sum = map->model->pool->zero;
    for (int i = 0; i < map->cell_dim; i++) {
        BrioNode local = brio_axis_derivative_through(map->model, node, i, field, error);
        if (!local)
            return NULL;
        sum = brio_multiply_add(map->model->pool, local, map->inverse[i][axis], sum);
    }
    return sum;
}

/* Takes component `axis` of n (m . grad f) / (m . n) from a derivative that has been found. */
static BrioNode project(const BrioCellMap *map, BrioNode derivative, BrioNode node, int axis,
                        const BrioField *field, const BrioNode *m)
{
    BrioPool *pool = map->model->pool;
    const BrioNode *n = map->face_normal;
    const int dim = map->mesh->dim;
    BrioNode along = pool->zero;
    for (int k = 0; k < dim; k++)
        along = brio_multiply_add(pool, m[k], chain(map, node, k, field, NULL), along);
    if (m != n)
        along = brio_divide(pool, along, brio_inner(pool, dim, m, n));
    return brio_subtract(pool, derivative, brio_multiply(pool, n[axis], along));
}

static bool lives_on_boundary(const BrioField *field)
{
    return field->kind == BRIO_FIELD_PLAIN && field->subdomain && field->subdomain->of_faces;
}

bool brio_lives_on_boundary(int count, const BrioNode *formulas)
{
    g_autoptr(GPtrArray) fields = brio_fields_under(count, formulas);
    int plain_count = 0;
    int boundary_count = 0;
    BRIO_FOR_EACH (const BrioField, field, fields) {
        plain_count += field->kind == BRIO_FIELD_PLAIN;
        boundary_count += lives_on_boundary(field);
    }
    return boundary_count > 0 && boundary_count == plain_count;
}

/* Whether the formula is made of surface gradients. All of it then has a meaning only on the boundary. */
static bool is_tangential(BrioNode node)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(1, &node, true);
    bool has_gradient = false;
    BRIO_FOR_EACH (const BrioExpression, leaf, nodes) {
        const BrioField *field = brio_leaf_field(leaf);
        if (field && field->kind == BRIO_FIELD_PLAIN && !lives_on_boundary(field))
            return false;
        has_gradient |= field && lives_on_boundary(field) && brio_symbol_order(&leaf->symbol) > 0;
    }
    return has_gradient;
}

static BrioNode differentiate(const BrioCellMap *map, BrioNode node, int axis, bool over_reference,
                              GError **error)
{
    BrioNode derivative = chain(map, node, axis, NULL, error);
    if (!derivative)
        return NULL;
    const BrioNode *first_normal =
        over_reference && map->mesh->reference_map ? map->mesh->reference_map->face_normal : map->face_normal;
    g_autoptr(GPtrArray) fields = brio_fields_under(1, &node);
    BRIO_FOR_EACH (const BrioField, field, fields) {
        const BrioNode *m = field->moves_mesh ? first_normal : map->face_normal;
        if (lives_on_boundary(field) && is_tangential(node))
            return project(map, derivative, node, axis, NULL, m);
        if (lives_on_boundary(field))
            derivative = project(map, derivative, node, axis, field, m);
    }
    return derivative;
}

BrioNode brio_spatial_derivative(const BrioCellMap *map, BrioNode node, int axis, GError **error)
{
    return differentiate(map, node, axis, false, error);
}

BrioNode brio_coordinate_derivative(const BrioCellMap *map, BrioNode node, int axis, GError **error)
{
    return differentiate(map, node, axis, true, error);
}

BrioNode brio_surface_derivative(const BrioCellMap *map, BrioNode node, int axis, GError **error)
{
    BrioNode derivative = chain(map, node, axis, NULL, error);
    return derivative ? project(map, derivative, node, axis, NULL, map->face_normal) : NULL;
}

/* The ALE formula: df/dt at fixed x = df/dt at fixed s - w . grad f, with w the mesh's velocity. */
BrioNode brio_time_derivative(const BrioModel *model, const BrioCellMap *map, BrioNode node, GError **error)
{
    BrioNode rate = brio_rate_in_cell(model, node, error);
    if (!rate || !map)
        return rate;
    for (int k = 0; k < 3; k++) {
        if (map->velocity[k] == model->pool->zero)
            continue;
        BrioNode slope = brio_coordinate_derivative(map, node, k, error);
        if (!slope)
            return NULL;
        rate = brio_subtract(model->pool, rate, brio_multiply(model->pool, map->velocity[k], slope));
    }
    return rate;
}
