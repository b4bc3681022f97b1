/* Discontinuous elements on any shape: the polynomials of a degree in the local coordinates.
 *
 * The constant's node is the centre of the cell. The linear element's nodes lie half way from the
 * centre to the origin, and to the vertex on each axis. */
#include "instance.h"

/* Node k + 1 differs from node 0 in coordinate k alone, and the functions add up to 1. */
static void evaluate_linear(const element *self, const double local[3], const int derivative[3],
                            double *values)
{
    const int order = derivative[0] + derivative[1] + derivative[2];
    values[0] = order == 0;
    for (int k = 0; k + 1 < self->basis.count; k++) {
        const double start = self->nodes[0].local[k];
        const double rise = order == 0 ? local[k] - start : order == 1 && derivative[k] == 1;
        values[k + 1] = rise / (self->nodes[k + 1].local[k] - start);
        values[0] -= values[k + 1];
    }
}

static void bind_linear(element *self, const brio_shape *shape)
{
    const bool linear = self->basis.degree == 1;
    self->basis.count = linear ? shape->dim + 1 : 1;
    for (int k = 0; k < shape->dim; k++) {
        double sum = 0;
        for (int v = 0; v < shape->vertex_count; v++)
            sum += shape->vertices[v][k];
        const double centre = sum / shape->vertex_count;
        for (int i = 0; i < self->basis.count; i++)
            self->nodes[i].local[k] = linear ? (centre + (i == k + 1)) / 2 : centre;
    }
    self->functions = evaluate_linear;
}

/* The monomials, at the evenly spaced points of the simplex in the cell's corner. */
static brio_status bind_monomials(element *self, const brio_shape *shape)
{
    const int degree = self->basis.degree;
    product monomials[MAX_PRODUCTS];
    int count = 0;
    for (int k = 0; k <= (shape->dim > 2 ? degree : 0); k++)
        for (int j = 0; j <= (shape->dim > 1 ? degree - k : 0); j++)
            for (int i = 0; i <= (shape->dim > 0 ? degree - j - k : 0); i++) {
                monomials[count] = (product){.of_local = {i, j, k}};
                for (int axis = 0; axis < 3; axis++)
                    self->nodes[count].local[axis] = (double)monomials[count].of_local[axis] / degree;
                count++;
            }
    return bind_products(self, shape, count, monomials);
}

static brio_status bind(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    self->dim = shape->dim;
    self->basis.continuity = BRIO_L2;
    self->basis.quadrature_degree = 2 * self->basis.degree;
    *basis = &self->basis;
    if (self->basis.degree > 1)
        return bind_monomials(self, shape);
    bind_linear(self, shape);
    return BRIO_OK;
}

const brio_element discontinuous = {.size = sizeof(brio_element), .bind = bind, .evaluate = evaluate_element};
