/* Binding an element to each shape of a mesh. */
#include "space/element.h"

#include <math.h>
#include <string.h>

static const double ROUNDING = 1e-13;

static BrioElement *new_element(const char *name)
{
    BrioElement *element = g_new0(BrioElement, 1);
    element->name = name;
    return element;
}

static void add_basis(BrioElement *element, BrioBasis *basis)
{
    element->bases[basis->cell->index] = basis;
    element->continuity = basis->abi.continuity;
    element->map = basis->abi.map;
    element->degree = MAX(element->degree, basis->abi.degree);
    element->quadrature_degree = MAX(element->quadrature_degree, basis->abi.quadrature_degree);
    element->most_nodes = MAX(element->most_nodes, basis->abi.count);
    for (int a = 0; a < basis->abi.count; a++)
        element->has_derivatives |= brio_basis_order(basis, a) > 0;
    element->is_nodal = !element->has_derivatives && !element->map;
}

BrioElement *brio_element_new(const BrioHost *host, const BrioComponent *component, const BrioCoarse *coarse,
                              GError **error)
{
    g_autoptr(BrioElement) element = new_element(component->abi.name);
    for (int shape = 0; shape < coarse->shape_count; shape++) {
        BrioBasis *basis = brio_basis_new(host, component, &coarse->shapes[shape], error);
        if (!basis)
            return NULL;
        add_basis(element, basis);
    }
    if (element->has_derivatives && coarse->shape_count > 1) {
        brio_refuse(error, NULL, "%s needs cells of one shape. Choose a Lagrange element.", element->name);
        return NULL;
    }
    return g_steal_pointer(&element);
}

BrioElement *brio_element_new_linear(const BrioCoarse *coarse)
{
    BrioElement *element = new_element("linear");
    for (const BrioCell *cell = coarse->shapes; cell < coarse->shapes + coarse->shape_count; cell++) {
        g_autoptr(BrioQuadrature) points = brio_quadrature_new(cell, -1, cell->shape.vertex_count);
        memcpy(points->points, cell->shape.vertices, points->count * sizeof *points->points);
        add_basis(element, brio_basis_at_points(points, BRIO_C0, 1));
    }
    return element;
}

BrioElement *brio_element_new_lattice(const BrioCoarse *coarse, int order)
{
    BrioElement *element = new_element("lattice");
    element->is_bare = true;
    const int count = (int)lround(pow(order + 1, coarse->cell_dim));
    for (const BrioCell *cell = coarse->shapes; cell < coarse->shapes + coarse->shape_count; cell++) {
        g_autoptr(BrioQuadrature) points = brio_quadrature_new(cell, -1, count);
        points->count = 0;
        for (int i = 0; i < count; i++) {
            double *local = points->points[points->count];
            for (int k = 0, rest = i; k < 3; k++, rest /= order + 1)
                local[k] = (double)(rest % (order + 1)) / order;
            points->count += brio_cell_height(cell, local) < ROUNDING;
        }
        add_basis(element, brio_basis_at_points(points, BRIO_C0, order));
    }
    return element;
}

BrioElement *brio_element_new_points(const BrioCoarse *coarse, int quadrature_degree, int degree)
{
    BrioElement *element = new_element("quadrature points");
    for (const BrioCell *cell = coarse->shapes; cell < coarse->shapes + coarse->shape_count; cell++) {
        BrioQuadrature *points = brio_quadrature_of_degree(cell, -1, quadrature_degree);
        BrioBasis *basis = brio_basis_at_points(points, BRIO_L2, degree);
        basis->projection = brio_projection_new(points, degree);
        add_basis(element, basis);
    }
    return element;
}

void brio_element_free(BrioElement *element)
{
    for (int shape = 0; shape < BRIO_MAX_SHAPES; shape++)
        g_clear_pointer(&element->bases[shape], brio_basis_free);
    g_free(element);
}
