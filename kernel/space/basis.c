/* The shape functions of an element on one shape of cell, and which entities its nodes lie on. */
#include "space/basis.h"

#include "formula/lanes.h"

#include <math.h>
#include <string.h>

static const double ROUNDING = 1e-13;

static BrioBasis *find_entities(BrioBasis *basis)
{
    basis->supports = g_new(unsigned, basis->abi.count);
    basis->patterns = g_new(BrioKey, basis->abi.count);
    for (int a = 0; a < basis->abi.count; a++) {
        const brio_basis_node *node = &basis->abi.nodes[a];
        const int tag = node->derivative[0] | node->derivative[1] << 1 | node->derivative[2] << 2;
        double weights[BRIO_MAX_VERTICES];
        const unsigned support = brio_cell_support(basis->cell, node->local, weights);
        const bool is_private = basis->abi.continuity == BRIO_L2 && !basis->abi.map;
        basis->supports[a] = is_private ? basis->cell->all_vertices : support;
        basis->patterns[a] = brio_key_pattern(support, weights, tag);
    }
    return basis;
}

BrioBasis *brio_basis_new(const BrioHost *host, const BrioComponent *element, const BrioCell *cell,
                          GError **error)
{
    g_autoptr(BrioBasis) basis = g_new0(BrioBasis, 1);
    basis->cell = cell;
    basis->instance = brio_instance_new(host, element, NULL);
    if (!brio_instance_start(basis->instance, error))
        return NULL;

    const brio_basis *bound = NULL;
    const brio_status status =
        ((const brio_element *)element->abi.functions)->bind(basis->instance->self, &cell->shape, &bound);
    if (!brio_instance_check(basis->instance, status, BRIO_ERROR_UNPLACED, error))
        return NULL;
    if (bound)
        brio_struct_widen(&basis->abi, sizeof basis->abi, bound);
    if (basis->abi.count < 1 || basis->abi.count > BRIO_MAX_FUNCTIONS || !basis->abi.nodes ||
        (basis->abi.map && !basis->abi.directions)) {
        brio_refuse(error, NULL,
                    "the element %s must have from 1 to %d nodes, with directions if it is mapped.",
                    element->abi.name, BRIO_MAX_FUNCTIONS);
        return NULL;
    }
    return find_entities(g_steal_pointer(&basis));
}

BrioBasis *brio_basis_at_points(const BrioQuadrature *points, brio_continuity continuity, int degree)
{
    BrioBasis *basis = g_new0(BrioBasis, 1);
    basis->cell = points->cell;
    basis->own_nodes = g_new0(brio_basis_node, points->count);
    for (int a = 0; a < points->count; a++)
        memcpy(basis->own_nodes[a].local, points->points[a], sizeof points->points[a]);
    basis->abi = (brio_basis){.size = sizeof(brio_basis),
                              .continuity = continuity,
                              .degree = degree,
                              .quadrature_degree = 2 * degree,
                              .count = points->count,
                              .nodes = basis->own_nodes};
    return find_entities(basis);
}

void brio_basis_free(BrioBasis *basis)
{
    brio_instance_free(basis->instance);
    g_clear_pointer(&basis->projection, brio_projection_free);
    g_free(basis->supports);
    g_free(basis->patterns);
    g_free(basis->own_nodes);
    g_free(basis);
}

static void clear_rounding(const BrioBasis *basis, double *values)
{
    for (int a = 0; a < basis->abi.count; a++)
        values[a] = fabs(values[a]) < ROUNDING ? 0 : values[a];
}

void brio_basis_evaluate(const BrioBasis *basis, const double local[3], const int derivative[3], int axis,
                         double *values)
{
    const brio_element *plugin = basis->instance ? basis->instance->functions : NULL;
    double vectors[3 * BRIO_MAX_FUNCTIONS];
    if (plugin)
        plugin->evaluate(basis->instance->self, local, derivative, basis->abi.map ? vectors : values);
    else if (basis->projection)
        brio_projection_evaluate(basis->projection, local, derivative, values);
    else
        basis->cell->shape.vertex_weights(&basis->cell->shape, local, derivative, values);
    if (plugin && basis->abi.map)
        memcpy(values, vectors + (size_t)axis * basis->abi.count, basis->abi.count * sizeof(double));
    clear_rounding(basis, values);
}

/* A tangent goes through the map as a difference of points does, and a normal as that of an area. */
void brio_basis_take_dof(const BrioBasis *basis, int a, const BrioBasis *source, const BrioAffine *map,
                         double *values)
{
    const brio_basis_node *node = &basis->abi.nodes[a];
    double local[3];
    brio_affine_apply(map, node->local, local);
    if (!basis->abi.map) {
        brio_basis_evaluate(source, local, node->derivative, 0, values);
        return;
    }

    double direction[3];
    for (int k = 0; k < 3; k++)
        direction[k] = brio_dot3(map->matrix[k], basis->abi.directions[a]);
    if (basis->abi.map == BRIO_CONTRAVARIANT)
        brio_affine_turn_normal(map, basis->cell->shape.dim, basis->abi.directions[a], direction);
    memset(values, 0, source->abi.count * sizeof(double));
    for (int k = 0; k < MIN(basis->cell->shape.dim, 3); k++) {
        double components[BRIO_MAX_FUNCTIONS];
        brio_basis_evaluate(source, local, node->derivative, k, components);
        for (int b = 0; b < source->abi.count; b++)
            values[b] += direction[k] * components[b];
    }
}

double *brio_basis_tabulate(const BrioBasis *basis, const BrioQuadrature *quadrature, const int derivative[3],
                            int axis, bool weighted)
{
    const int stride = brio_padded(basis->abi.count);
    double *table = g_new0(double, (size_t)quadrature->count *stride);
    for (int q = 0; q < quadrature->count; q++) {
        brio_basis_evaluate(basis, quadrature->points[q], derivative, axis, table + q * stride);
        for (int a = 0; weighted && a < basis->abi.count; a++)
            table[q * stride + a] *= quadrature->weights[q];
    }
    return table;
}
