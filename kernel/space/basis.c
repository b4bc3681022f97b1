/* The shape functions of an element on one shape of cell, and which entities its nodes lie on. */
#include "space/basis.h"

#include "formula/lanes.h"

#include <math.h>
#include <string.h>

static const double ROUNDING = 1e-13;

static BrioBasis *find_entities(BrioBasis *basis)
{
    basis->is_nodal = true;
    basis->supports = g_new(unsigned, basis->abi.count);
    basis->patterns = g_new(BrioKey, basis->abi.count);
    for (int a = 0; a < basis->abi.count; a++) {
        const brio_basis_node *node = &basis->abi.nodes[a];
        const int tag = node->derivative[0] | node->derivative[1] << 1 | node->derivative[2] << 2;
        double weights[BRIO_MAX_VERTICES];
        const unsigned support = brio_cell_support(basis->cell, node->local, weights);
        basis->supports[a] = basis->abi.continuity == BRIO_L2 ? basis->cell->all_vertices : support;
        basis->patterns[a] = brio_key_pattern(support, weights, tag);
        basis->is_nodal &= tag == 0;
    }
    return basis;
}

BrioBasis *brio_basis_new(const BrioHost *host, const BrioComponent *element, const BrioCell *cell,
                          GError **error)
{
    g_autoptr(BrioBasis) basis = g_new0(BrioBasis, 1);
    basis->cell = cell;
    basis->name = element->abi.name;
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
    if (basis->abi.count < 1 || basis->abi.count > BRIO_MAX_FUNCTIONS || !basis->abi.nodes) {
        brio_refuse(error, NULL, "the element %s must have from 1 to %d nodes.", basis->name,
                    BRIO_MAX_FUNCTIONS);
        return NULL;
    }
    return find_entities(g_steal_pointer(&basis));
}

static BrioBasis *from_points(const BrioCell *cell, const char *name, int degree, GArray *nodes)
{
    BrioBasis *basis = g_new0(BrioBasis, 1);
    basis->cell = cell;
    basis->name = name;
    basis->abi = (brio_basis){.size = sizeof(brio_basis),
                              .continuity = BRIO_C0,
                              .degree = degree,
                              .quadrature_degree = 2 * degree,
                              .count = (int)nodes->len};
    basis->abi.nodes = basis->own_nodes = (brio_basis_node *)g_array_free(nodes, FALSE);
    return find_entities(basis);
}

BrioBasis *brio_basis_new_linear(const BrioCell *cell)
{
    GArray *nodes =
        g_array_set_size(g_array_new(FALSE, TRUE, sizeof(brio_basis_node)), cell->shape.vertex_count);
    for (int v = 0; v < cell->shape.vertex_count; v++)
        memcpy(g_array_index(nodes, brio_basis_node, v).local, cell->shape.vertices[v], sizeof(double[3]));
    return from_points(cell, "linear", 1, nodes);
}

BrioBasis *brio_basis_new_lattice(const BrioCell *cell, int order)
{
    GArray *nodes = g_array_new(FALSE, FALSE, sizeof(brio_basis_node));
    const int count = (int)lround(pow(order + 1, cell->shape.dim));
    for (int i = 0; i < count; i++) {
        brio_basis_node node = {0};
        for (int k = 0, rest = i; k < 3; k++, rest /= order + 1)
            node.local[k] = (double)(rest % (order + 1)) / order;
        if (brio_cell_depth(cell, node.local) > -ROUNDING)
            g_array_append_val(nodes, node);
    }
    return from_points(cell, "lattice", order, nodes);
}

void brio_basis_free(BrioBasis *basis)
{
    brio_instance_free(basis->instance);
    g_free(basis->supports);
    g_free(basis->patterns);
    g_free(basis->own_nodes);
    g_free(basis);
}

void brio_basis_evaluate(const BrioBasis *basis, const double local[3], const int derivative[3],
                         double *values)
{
    if (basis->instance)
        ((const brio_element *)basis->instance->functions)
            ->evaluate(basis->instance->self, local, derivative, values);
    else
        basis->cell->shape.vertex_weights(&basis->cell->shape, local, derivative, values);
    for (int a = 0; a < basis->abi.count; a++)
        values[a] = fabs(values[a]) < ROUNDING ? 0 : values[a];
}

double *brio_basis_tabulate(const BrioBasis *basis, const BrioQuadrature *quadrature, const int derivative[3],
                            bool weighted)
{
    const int stride = brio_padded(basis->abi.count);
    double *table = g_new0(double, (size_t)quadrature->count *stride);
    for (int q = 0; q < quadrature->count; q++) {
        brio_basis_evaluate(basis, quadrature->points[q], derivative, table + q * stride);
        for (int a = 0; weighted && a < basis->abi.count; a++)
            table[q * stride + a] *= quadrature->weights[q];
    }
    return table;
}

/* The function of a derivative across the face vanishes on it. */
bool brio_basis_shows_on_face(const BrioBasis *basis, int node, int face)
{
    for (int k = 0; face >= 0 && k < 3; k++)
        if (basis->abi.nodes[node].derivative[k] && basis->cell->face_normals[face][k] != 0)
            return false;
    return true;
}

BrioQuadrature *brio_basis_nodes(const BrioBasis *basis)
{
    BrioQuadrature *quadrature = brio_quadrature_new(-1, basis->abi.count);
    for (int a = 0; a < basis->abi.count; a++)
        memcpy(quadrature->points[a], basis->abi.nodes[a].local, sizeof quadrature->points[a]);
    return quadrature;
}
