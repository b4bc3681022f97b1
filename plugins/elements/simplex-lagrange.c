/* Lagrange elements on lines, triangles and tetrahedra.
 *
 * Up to degree 2 the vertices come first, then the middles of the edges 01, 02, 12, 03, 13, 23. */
#include "lagrange.h"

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
static void evaluate_low_degree(const element *self, const double local[3], const int derivative[3],
                                double *values)
{
    const int dim = self->simplex_dim;
    barycentric lambda[4] = {0};
    const int order = find_barycentric(dim, local, derivative, lambda);
    for (int a = 0; a <= dim; a++)
        values[a] = derivative_of_one(order, &lambda[a]);
    if (self->basis.degree == 1)
        return;

    double *on_edge = values + dim + 1;
    for (int b = 0; b <= dim; b++) {
        values[b] = 2 * derivative_of_product(order, &lambda[b], &lambda[b]) - values[b];
        for (int a = 0; a < b; a++)
            *on_edge++ = 4 * derivative_of_product(order, &lambda[a], &lambda[b]);
    }
}

static void bind_low_degree(element *self, int dim)
{
    int count = dim + 1;
    for (int k = 0; k < dim; k++)
        self->nodes[k + 1].local[k] = 1;
    for (int b = 1; self->basis.degree == 2 && b <= dim; b++)
        for (int a = 0; a < b; a++, count++)
            for (int k = 0; k < dim; k++)
                self->nodes[count].local[k] = (self->nodes[a].local[k] + self->nodes[b].local[k]) / 2;
    self->basis.count = count;
    self->simplex_dim = dim;
    self->functions = evaluate_low_degree;
}

/* Blyth and Pozrikidis's points. With x_n the nodes on a line, and over the m vertices whose power n is not
 * zero, the barycentric coordinates are x_n + (1 - sum of the x_n) / m. */
void place_on_simplex(const brio_shape *shape, int degree, product powers, double local[3])
{
    double on_line[MAX_DEGREE + 1];
    place_on_line(degree, on_line);
    int count = 0;
    double rest = 1;
    for (int v = 0; v < shape->vertex_count; v++) {
        count += powers.of_weight[v] > 0;
        rest -= on_line[powers.of_weight[v]];
    }
    for (int v = 0; v < shape->vertex_count; v++)
        for (int k = 0; k < 3 && powers.of_weight[v]; k++)
            local[k] += (on_line[powers.of_weight[v]] + rest / count) * shape->vertices[v][k];
}

/* The space is spanned by the products of `degree` barycentric coordinates: Bernstein's polynomials. */
brio_status bind_simplex(element *self, const brio_shape *shape)
{
    const int degree = self->basis.degree;
    if (degree <= 2 && self->basis.continuity == BRIO_C0) {
        bind_low_degree(self, shape->dim);
        return BRIO_OK;
    }
    product products[MAX_PRODUCTS];
    int count = 0;
    for (int k = 0; k <= (shape->dim > 2 ? degree : 0); k++)
        for (int j = 0; j + k <= degree; j++)
            for (int i = 0; i + j + k <= degree; i++) {
                products[count] = (product){.of_weight = {degree - i - j - k, i, j, k}};
                place_on_simplex(shape, degree, products[count], self->nodes[count].local);
                count++;
            }
    return bind_products(self, shape, count, products);
}
