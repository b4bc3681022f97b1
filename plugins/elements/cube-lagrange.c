/* Lagrange elements that are products with the element on a line: on lines, quads, bricks and prisms. */
#include "lagrange.h"
#include "tensor-product.h"

#include <brio/shapes.h>

enum { MAX_EVEN_DEGREE = 3 };

/* [degree][node] */
static const double even_nodes[MAX_EVEN_DEGREE + 1][MAX_EVEN_DEGREE + 1] = {
    {0}, {0, 1}, {0, 0.5, 1}, {0, 1.0 / 3, 2.0 / 3, 1}};

/* The roots of (1 - x^2) P_n'(x) = n (P_(n-1) - x P_n), whose slope is -n (n + 1) P_n, by Newton's method. */
static double lobatto_point(int degree, int i)
{
    double x = -cos(acos(-1.0) * i / degree);
    for (int iteration = 0; iteration < 7; iteration++) {
        double value = 1;
        double lower = 0;
        for (int n = 1; n <= degree; n++) {
            const double next = ((2 * n - 1) * x * value - (n - 1) * lower) / n;
            lower = value;
            value = next;
        }
        x += (lower - x * value) / ((degree + 1) * value);
    }
    return (1 + x) / 2;
}

void place_on_line(int degree, double *nodes)
{
    for (int i = 0; i <= degree; i++)
        if (degree <= MAX_EVEN_DEGREE)
            nodes[i] = even_nodes[degree][i];
        else if (2 * i < degree)
            nodes[i] = lobatto_point(degree, i);
        else
            nodes[i] = 2 * i == degree ? 0.5 : 1 - nodes[degree - i];
}

/* The product of (x - x_j) / (x_i - x_j) over the other nodes j, differentiated factor by factor. One
 * division at the end makes it exactly 1 at x_i. */
static inline void lagrange_polynomials(const double *nodes, int degree, double x, int order, double *values)
{
    for (int i = 0; i <= degree; i++) {
        double value = 1;
        double first = 0;
        double second = 0;
        double divisor = 1;
        for (int j = 0; j <= degree; j++) {
            if (j == i)
                continue;
            second = second * (x - nodes[j]) + 2 * first;
            first = first * (x - nodes[j]) + value;
            value *= x - nodes[j];
            divisor *= nodes[i] - nodes[j];
        }
        values[i] = (order == 0 ? value : order == 1 ? first : second) / divisor;
    }
}

static inline void on_even_nodes(const element *self, int degree, double x, int order, double *values)
{
    (void)self;
    lagrange_polynomials(even_nodes[degree], degree, x, order, values);
}

static void on_own_nodes(const element *self, int degree, double x, int order, double *values)
{
    lagrange_polynomials(self->line_nodes, degree, x, order, values);
}

/* With the degree a constant, the compiler unrolls the loops and folds the divisors. */
static void evaluate_even(const element *self, const double local[3], const int derivative[3], double *values)
{
    if (self->basis.degree == 1)
        multiply_functions(self, 1, on_even_nodes, local, derivative, values);
    else if (self->basis.degree == 2)
        multiply_functions(self, 2, on_even_nodes, local, derivative, values);
    else
        multiply_functions(self, 3, on_even_nodes, local, derivative, values);
}

static void evaluate_cube(const element *self, const double local[3], const int derivative[3], double *values)
{
    multiply_functions(self, self->basis.degree, on_own_nodes, local, derivative, values);
}

/* A discontinuous element has Gauss's points, which make its mass matrix diagonal on a parallelogram. */
static void choose_line_nodes(element *self)
{
    double weights[MAX_DEGREE + 1];
    if (self->basis.continuity == BRIO_L2)
        brio_gauss_rule(self->basis.degree + 1, self->line_nodes, weights);
    else
        place_on_line(self->basis.degree, self->line_nodes);
}

void bind_cube(element *self)
{
    choose_line_nodes(self);
    brio_basis_node on_line[MAX_DEGREE + 1] = {0};
    for (int i = 0; i <= self->basis.degree; i++)
        on_line[i].local[0] = self->line_nodes[i];
    multiply_nodes(self, on_line);
    const bool is_even = self->basis.continuity == BRIO_C0 && self->basis.degree <= MAX_EVEN_DEGREE;
    self->functions = is_even ? evaluate_even : evaluate_cube;
}

static void evaluate_prism(const element *self, const double local[3], const int derivative[3],
                           double *values)
{
    const int degree = self->basis.degree;
    const int count = self->basis.count / (degree + 1);
    double factors[MAX_DEGREE + 1] = {0};
    on_own_nodes(self, degree, local[2], derivative[2], factors);
    self->on_triangle(self, local, (const int[3]){derivative[0], derivative[1], 0}, values);
    for (int j = degree; j >= 0; j--)
        for (int i = 0; i < count; i++)
            values[i + j * count] = values[i] * factors[j];
}

void extrude(element *self)
{
    choose_line_nodes(self);
    const int count = self->basis.count;
    self->basis.count *= self->basis.degree + 1;
    for (int i = 0; i < self->basis.count; i++) {
        self->nodes[i] = self->nodes[i % count];
        self->nodes[i].local[2] = self->line_nodes[i / count];
    }
    self->on_triangle = self->functions;
    self->functions = evaluate_prism;
}
