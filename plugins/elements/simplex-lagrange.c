/* Linear and quadratic Lagrange elements on lines, triangles and tetrahedra.
 *
 * The vertices come first, then the middles of the edges 01, 02, 12, 03, 13, 23. */
#include "instance.h"

static brio_status bind(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    const int degree = self->basis.degree;
    if (!is_simplex(shape))
        return brio_fail(self->context, NULL,
                         "p%d needs lines, triangles or tetrahedra, but the mesh has %s: use %s", degree,
                         plural(shape),
                         !is_cube(shape) ? "an element made for them"
                         : degree == 1   ? "q1"
                                         : "q2");

    int count = shape->dim + 1;
    for (int k = 0; k < shape->dim; k++)
        self->nodes[k + 1].local[k] = 1;
    for (int b = 1; degree == 2 && b <= shape->dim; b++)
        for (int a = 0; a < b; a++, count++)
            for (int k = 0; k < shape->dim; k++)
                self->nodes[count].local[k] = (self->nodes[a].local[k] + self->nodes[b].local[k]) / 2;

    self->dim = shape->dim;
    self->basis.continuity = BRIO_C0;
    self->basis.quadrature_degree = 2 * degree;
    self->basis.count = count;
    *basis = &self->basis;
    return BRIO_OK;
}

/* A barycentric coordinate, and its slope in each of the two directions of differentiation. */
typedef struct barycentric {
    double value;
    double slope[2];
} barycentric;

/* Fills in one for each vertex, and returns the order of the derivative. */
static int find_barycentric(int dim, const double local[3], const int derivative[3], barycentric lambda[4])
{
    lambda[0].value = 1;
    for (int k = 0; k < dim; k++) {
        lambda[k + 1].value = local[k];
        lambda[0].value -= local[k];
    }
    int order = 0;
    for (int k = 0; k < 3; k++)
        for (int n = 0; n < derivative[k] && order < 2; n++, order++)
            if (k < dim) {
                lambda[k + 1].slope[order] = 1;
                lambda[0].slope[order] = -1;
            }
    return order;
}

static double derivative_of_one(int order, const barycentric *a)
{
    return order == 0 ? a->value : order == 1 ? a->slope[0] : 0;
}

static double derivative_of_product(int order, const barycentric *a, const barycentric *b)
{
    if (order == 0)
        return a->value * b->value;
    if (order == 1)
        return a->slope[0] * b->value + a->value * b->slope[0];
    return a->slope[0] * b->slope[1] + a->slope[1] * b->slope[0];
}

/* Linear: lambda_a. Quadratic: 2 lambda_a^2 - lambda_a at a vertex, 4 lambda_a lambda_b on an edge. */
static void evaluate(const void *instance, const double local[3], const int derivative[3], double *values)
{
    const element *self = instance;
    barycentric lambda[4] = {0};
    const int order = find_barycentric(self->dim, local, derivative, lambda);
    for (int a = 0; a <= self->dim; a++)
        values[a] = derivative_of_one(order, &lambda[a]);
    if (self->basis.degree == 1)
        return;

    double *on_edge = values + self->dim + 1;
    for (int b = 0; b <= self->dim; b++) {
        values[b] = 2 * derivative_of_product(order, &lambda[b], &lambda[b]) - values[b];
        for (int a = 0; a < b; a++)
            *on_edge++ = 4 * derivative_of_product(order, &lambda[a], &lambda[b]);
    }
}

const brio_element simplex_lagrange = {.size = sizeof(brio_element), .bind = bind, .evaluate = evaluate};
