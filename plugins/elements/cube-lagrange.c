/* Lagrange elements with evenly spaced nodes on lines, quads and bricks. */
#include "tensor-product.h"

/* [degree][node] */
static const double line_nodes[MAX_DEGREE + 1][MAX_DEGREE + 1] = {
    {0}, {0, 1}, {0, 0.5, 1}, {0, 1.0 / 3, 2.0 / 3, 1}};

/* The product of (x - x_j) / (x_i - x_j) over the other nodes j, differentiated factor by factor. One
 * division at the end makes it exactly 1 at x_i. */
static inline void lagrange_polynomials(int degree, double x, int order, double *values)
{
    const double *nodes = line_nodes[degree];
    for (int i = 0; i <= degree; i++) {
        double product = 1;
        double first = 0;
        double second = 0;
        double divisor = 1;
        for (int j = 0; j <= degree; j++) {
            if (j == i)
                continue;
            second = second * (x - nodes[j]) + 2 * first;
            first = first * (x - nodes[j]) + product;
            product *= x - nodes[j];
            divisor *= nodes[i] - nodes[j];
        }
        values[i] = (order == 0 ? product : order == 1 ? first : second) / divisor;
    }
}

static brio_status bind(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    const int degree = self->basis.degree;
    if (!is_cube(shape))
        return brio_fail(self->context, NULL, "q%d needs lines, quads or bricks, but the mesh has %s: use %s",
                         degree, plural(shape),
                         !is_simplex(shape) ? "an element made for them"
                         : degree == 1      ? "p1"
                                            : "p2");

    brio_basis_node on_line[MAX_DEGREE + 1] = {0};
    for (int i = 0; i <= degree; i++)
        on_line[i].local[0] = line_nodes[degree][i];
    self->dim = shape->dim;
    self->basis.continuity = BRIO_C0;
    self->basis.quadrature_degree = 2 * degree + 1;
    multiply_nodes(self, on_line);
    *basis = &self->basis;
    return BRIO_OK;
}

/* With the degree a constant, the compiler unrolls the loops and folds the divisors. */
static void evaluate(const void *instance, const double local[3], const int derivative[3], double *values)
{
    const element *self = instance;
    if (self->basis.degree == 1)
        multiply_functions(self->dim, 1, lagrange_polynomials, local, derivative, values);
    else if (self->basis.degree == 2)
        multiply_functions(self->dim, 2, lagrange_polynomials, local, derivative, values);
    else
        multiply_functions(self->dim, 3, lagrange_polynomials, local, derivative, values);
}

const brio_element cube_lagrange = {.size = sizeof(brio_element), .bind = bind, .evaluate = evaluate};
