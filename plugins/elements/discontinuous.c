/* Discontinuous elements on any shape: constant, or linear in the local coordinates.
 *
 * The constant's node is the centre of the cell. The linear element's nodes lie half way from the
 * centre to the origin, and to the vertex on each axis. */
#include "instance.h"

static brio_status bind(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    const bool linear = self->basis.degree == 1;
    self->dim = shape->dim;
    self->basis.continuity = BRIO_L2;
    self->basis.quadrature_degree = 2 * self->basis.degree;
    self->basis.count = linear ? shape->dim + 1 : 1;
    for (int k = 0; k < shape->dim; k++) {
        double sum = 0;
        for (int v = 0; v < shape->vertex_count; v++)
            sum += shape->vertices[v][k];
        const double centre = sum / shape->vertex_count;
        for (int i = 0; i < self->basis.count; i++)
            self->nodes[i].local[k] = linear ? (centre + (i == k + 1)) / 2 : centre;
    }
    *basis = &self->basis;
    return BRIO_OK;
}

/* Node k + 1 differs from node 0 in coordinate k alone, and the functions add up to 1. */
static void evaluate(const void *instance, const double local[3], const int derivative[3], double *values)
{
    const element *self = instance;
    const int order = derivative[0] + derivative[1] + derivative[2];
    values[0] = order == 0;
    for (int k = 0; k + 1 < self->basis.count; k++) {
        const double start = self->nodes[0].local[k];
        const double rise = order == 0 ? local[k] - start : order == 1 && derivative[k] == 1;
        values[k + 1] = rise / (self->nodes[k + 1].local[k] - start);
        values[0] -= values[k + 1];
    }
}

const brio_element discontinuous = {.size = sizeof(brio_element), .bind = bind, .evaluate = evaluate};
