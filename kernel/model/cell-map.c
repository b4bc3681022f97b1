/* The differential geometry of a cell, with local coordinates s and base vectors a_i = dx/ds_i. */
#include "model/cell-map.h"

#include "formula/tensors.h"

/* Scales the vector to length 1, and returns the length it had. */
static BrioNode normalise(BrioPool *pool, BrioNode vector[3])
{
    BrioNode length = brio_apply(pool, "sqrt", brio_inner(pool, 3, vector, vector), NULL);
    for (int k = 0; k < 3; k++)
        vector[k] = brio_divide(pool, vector[k], length);
    return length;
}

/* On a curve or a surface with the metric g_ij = a_i . a_j: ds_i/dx = g^ij a_j, and dV = sqrt(det g) ds. */
static void measure_manifold(BrioCellMap *map, BrioNode base[3][3])
{
    BrioPool *pool = map->model->pool;
    BrioNode metric[3][3];
    BrioNode inverse_metric[3][3];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            metric[i][j] = brio_inner(pool, 3, base[i], base[j]);
    map->volume = brio_apply(pool, "sqrt", brio_invert(pool, map->cell_dim, metric, inverse_metric), NULL);
    for (int k = 0; k < 3; k++) {
        const BrioNode column[3] = {base[0][k], base[1][k], base[2][k]};
        for (int i = 0; i < 3; i++)
            map->inverse[i][k] = brio_inner(pool, 3, inverse_metric[i], column);
    }
}

/* The tangents e_a come from the base vectors by Gram-Schmidt. The normal is e_0 turned left, or e_0 x e_1.
 */
static void orient_manifold(BrioCellMap *map, BrioNode base[3][3])
{
    BrioPool *pool = map->model->pool;
    BrioNode(*e)[3] = map->tangents;
    for (int a = 0; a < map->cell_dim; a++) {
        BrioNode along_first = a ? brio_inner(pool, 3, base[a], e[0]) : pool->zero;
        for (int k = 0; k < 3; k++)
            e[a][k] = brio_subtract(pool, base[a][k], brio_multiply(pool, along_first, e[0][k]));
        normalise(pool, e[a]);
    }
    if (map->mesh->dim == 2) {
        map->normal[0] = brio_negate(pool, e[0][1]);
        map->normal[1] = e[0][0];
    } else if (map->cell_dim == 2) {
        for (int k = 0; k < 3; k++)
            map->normal[k] = brio_cross(pool, e[0], e[1], k);
    }
}

/* Adds term (i, j) of the curvature, b_ab = sum over i, j of (n . da_i/ds_j) (ds_i/dx . e_a) (ds_j/dx . e_b).
 */
static void add_curvature(BrioCellMap *map, BrioNode base[3][3], int i, int j)
{
    BrioPool *pool = map->model->pool;
    BrioNode bend = pool->zero;
    for (int k = 0; k < 3; k++)
        bend = brio_multiply_add(pool, map->normal[k], brio_axis_derivative(map->model, base[i][k], j, NULL),
                                 bend);
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++) {
            BrioNode turn = brio_multiply(pool, brio_inner(pool, 3, map->inverse[i], map->tangents[a]),
                                          brio_inner(pool, 3, map->inverse[j], map->tangents[b]));
            map->curvature[a][b] = brio_multiply_add(pool, bend, turn, map->curvature[a][b]);
        }
}

/* Nanson's formula: n dS = dV (ds/dx)^T N, with N the reference cell's normal. */
static void measure_faces(BrioCellMap *map)
{
    BrioPool *pool = map->model->pool;
    for (int i = 0; i < map->cell_dim; i++) {
        BrioNode normal = brio_face_normal_leaf(map->model, map->mesh, i);
        for (int k = 0; k < 3; k++)
            map->face_normal[k] = brio_multiply_add(pool, normal, map->inverse[i][k], map->face_normal[k]);
    }
    map->face_area = brio_multiply(pool, map->volume, normalise(pool, map->face_normal));
}

static void set_position(BrioCellMap *map, const BrioField *nodes)
{
    const BrioModel *model = map->model;
    const BrioMesh *mesh = map->mesh;
    BrioNode zero = model->pool->zero;
    for (int k = 0; k < 3; k++) {
        map->coordinates[k] = k < nodes->components ? brio_field_leaf(model, nodes, k) : zero;
        map->face_normal[k] = map->normal[k] = map->tangents[0][k] = map->tangents[1][k] = zero;
    }
    for (int a = 0; a < 2; a++)
        map->curvature[a][0] = map->curvature[a][1] = zero;
    for (int k = 0; k < 3; k++) {
        const bool shaped = mesh->shape && k < mesh->dim;
        map->position[k] =
            shaped ? brio_call_node(model, mesh->shape, k, map->coordinates) : map->coordinates[k];
        if (k < mesh->surface->components)
            map->position[k] = brio_field_leaf(model, mesh->surface, k);
        map->velocity[k] = mesh->shape ? zero : brio_rate_in_cell(model, map->position[k], NULL);
    }
}

BrioNode brio_over_radius(const BrioCellMap *map, BrioNode numerator, BrioNode limit)
{
    BrioPool *pool = map->model->pool;
    BrioNode radius = map->position[0];
    BrioNode is_on_axis = brio_apply(pool, "<=", radius, brio_number(pool, map->mesh->axis_width));
    return brio_select(pool, is_on_axis, limit, brio_divide(pool, numerator, radius));
}

/* Makes the frame three-dimensional. A face whose points drift along the span tilts: n_z = -n . dx/dz. A
 * curve becomes a surface, whose second curvature about an axis is -n_r / r. */
static void lift(BrioCellMap *map)
{
    BrioPool *pool = map->model->pool;
    const BrioCoordinates coordinates = map->mesh->coordinates;
    map->dim = 3;
    map->turns[1] = coordinates == BRIO_SPHERICAL;
    map->turns[2] = map->mesh->axis != NULL;
    for (int k = 0; k < 3; k++)
        map->drift[k] = brio_span_derivative(map->model, map->position[k]);
    BrioNode tilt = brio_negate(pool, brio_inner(pool, 3, map->face_normal, map->drift));
    map->face_normal[2] = map->turns[2] ? brio_over_radius(map, tilt, pool->zero) : tilt;
    map->tangents[1][2] = brio_number(pool, -1);
    if (map->turns[2])
        map->curvature[1][1] = brio_over_radius(map, brio_negate(pool, map->normal[0]), map->curvature[0][0]);
    BrioNode radius = map->position[0];
    if (coordinates == BRIO_AXISYMMETRIC)
        map->girth = brio_multiply(pool, brio_number(pool, 2 * G_PI), radius);
    if (coordinates == BRIO_SPHERICAL)
        map->girth = brio_multiply(pool, brio_number(pool, 4 * G_PI), brio_multiply(pool, radius, radius));
}

/* With g a normal of the cell's other face there, m is g - (g . n) n at unit length. */
void brio_cell_map_conormal(const BrioCellMap *map, BrioNode m[3])
{
    BrioPool *pool = map->model->pool;
    m[0] = m[1] = m[2] = pool->zero;
    for (int i = 0; i < map->cell_dim; i++)
        for (int k = 0; k < 3; k++)
            m[k] = brio_multiply_add(pool, brio_face_normal_leaf(map->model, map->mesh, 3 + i),
                                     map->inverse[i][k], m[k]);
    if (map->dim > map->mesh->dim) {
        BrioNode tilt = brio_negate(pool, brio_inner(pool, 3, m, map->drift));
        m[2] = map->turns[2] ? brio_over_radius(map, tilt, pool->zero) : tilt;
    }
    BrioNode along = brio_negate(pool, brio_inner(pool, 3, m, map->face_normal));
    for (int k = 0; k < 3; k++)
        m[k] = brio_multiply_add(pool, along, map->face_normal[k], m[k]);
    normalise(pool, m);
}

BrioCellMap *brio_cell_map_new(const BrioModel *model, const BrioMesh *mesh, const BrioField *nodes,
                               bool is_plain)
{
    BrioPool *pool = model->pool;
    BrioCellMap *map = g_new(BrioCellMap, 1);
    *map = (BrioCellMap){.model = model,
                         .mesh = mesh,
                         .cell_dim = mesh->coarse->cell_dim,
                         .dim = mesh->dim,
                         .girth = pool->one};
    set_position(map, nodes);

    BrioNode base[3][3];
    BrioNode jacobian[3][3];
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            jacobian[k][i] = base[i][k] =
                i < map->cell_dim ? brio_axis_derivative(model, map->position[k], i, NULL) : pool->zero;
    if (map->cell_dim == mesh->dim) {
        map->volume = brio_invert(pool, mesh->dim, jacobian, map->inverse);
    } else {
        measure_manifold(map, base);
        orient_manifold(map, base);
        for (int i = 0; i < map->cell_dim; i++)
            for (int j = 0; j < map->cell_dim; j++)
                add_curvature(map, base, i, j);
    }
    measure_faces(map);
    if (!is_plain && (mesh->coordinates != BRIO_CARTESIAN || model->variant.span))
        lift(map);

    /* The size is the side of a cube of the cell's volume, over the degree. */
    BrioNode side = brio_multiply(pool, map->volume, brio_cell_volume_leaf(model, mesh));
    if (map->cell_dim > 1)
        side = brio_apply(pool, map->cell_dim == 2 ? "sqrt" : "cbrt", side, NULL);
    map->size = brio_divide(pool, side, brio_number(pool, MAX(mesh->degree, 1)));
    return map;
}

int brio_equation_dim(const BrioEquation *equation)
{
    return equation->map ? equation->map->dim : 1;
}
