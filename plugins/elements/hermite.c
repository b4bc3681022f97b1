/* Hermite's element: cubic on lines and bicubic on quads, with continuous slopes. */
#include "tensor-product.h"

/* The value and the slope at 0, then at 1. */
static const brio_basis_node line_nodes[4] = {{{0}, {0}}, {{0}, {1}}, {{1}, {0}}, {{1}, {1}}};

/* Their functions' coefficients of 1, x, x^2, x^3. */
static const double cubics[4][4] = {{1, 0, -3, 2}, {0, 1, -2, 1}, {0, 0, 3, -2}, {0, 0, -1, 1}};

static inline void hermite_polynomials(const element *self, int degree, double x, int order, double *values)
{
    (void)self;
    const double powers[3][4] = {{1, x, x * x, x * x * x}, {0, 1, 2 * x, 3 * x * x}, {0, 0, 2, 6 * x}};
    for (int i = 0; i <= degree; i++) {
        values[i] = 0;
        for (int n = 0; n <= degree; n++)
            values[i] += cubics[i][n] * powers[order][n];
    }
}

static brio_status bind(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    if (!is_cube(shape) || shape->dim > 2)
        return brio_fail(
            self->context, NULL,
            "hermite needs lines or quads, but the mesh has %s: use a mesh of quads, or %s if the "
            "slopes need not be continuous",
            plural(shape), is_simplex(shape) ? "p3" : "q3");
    self->dim = shape->dim;
    self->basis.continuity = BRIO_C1;
    self->basis.quadrature_degree = 5;
    multiply_nodes(self, line_nodes);
    *basis = &self->basis;
    return BRIO_OK;
}

static void evaluate(const void *instance, const double local[3], const int derivative[3], double *values)
{
    const element *self = instance;
    multiply_functions(self, 3, hermite_polynomials, local, derivative, values);
}

static const brio_element hermite = {.size = sizeof hermite, .bind = bind, .evaluate = evaluate};

ELEMENT_PLUGIN(hermite, 3, "hermite", "Cubic on lines and bicubic on quads, with continuous slopes");
