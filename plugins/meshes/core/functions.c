/* The function of each node of an element. Cells of one order agree on a face that they share, whatever
 * their shapes. */
#include "kinds.h"

#include <math.h>

/* Silvester's polynomials of a barycentric coordinate s, on a lattice of order p:
 *     R_m(s) = product over l < m of (p s - l)/(l + 1),
 * which is 0 at s = 0, 1/p, ..., (m - 1)/p, and 1 at m/p. */
typedef struct {
    double of[MAX_ORDER + 1];
} silvester;

static silvester silvester_at(int order, double s)
{
    silvester r = {{1}};
    for (int m = 1; m <= order; m++)
        r.of[m] = r.of[m - 1] * (order * s - (m - 1)) / m;
    return r;
}

/* Lagrange's functions: the product of R over the barycentric coordinates of each simplex or line that the
 * shape is a product of. */
static void lagrange_functions(const struct kind *kind, const double local[3], double *functions)
{
    const int p = kind->order;
    const int dim = kind->shape->dim;
    const int simplex_dim = kind->name == TETRAHEDRON                       ? 3
                            : kind->name == TRIANGLE || kind->name == PRISM ? 2
                                                                            : 1;
    silvester rising[3];
    silvester falling[3];
    double rest = 1;
    for (int k = 0; k < dim; k++) {
        rest = (k < simplex_dim ? rest : 1) - local[k];
        rising[k] = silvester_at(p, local[k]);
        falling[k] = silvester_at(p, rest);
    }
    for (int n = kind->shape->vertex_count; n < kind->node_count; n++) {
        const int *lattice = kind->nodes[n].lattice;
        int left = p;
        functions[n] = 1;
        for (int k = 0; k < dim; k++) {
            left = (k < simplex_dim ? left : p) - lattice[k];
            functions[n] *= rising[k].of[lattice[k]] * (k >= simplex_dim - 1 ? falling[k].of[left] : 1);
        }
    }
}

/* The layer k of a pyramid is a square lattice of order m = p - k. With s = 1 - z, its node (i, j) has
 *     R_k(z) (p s/m)^m L_i(x/s) L_j(y/s),
 * where L are Lagrange's polynomials of order m. It vanishes on the layers below. */
static void pyramid_functions(const struct kind *kind, const double local[3], double *functions)
{
    const int p = kind->order;
    const double s = 1 - local[2];
    const silvester height = silvester_at(p, local[2]);
    for (int n = kind->shape->vertex_count; n < kind->node_count; n++) {
        const int *lattice = kind->nodes[n].lattice;
        const int m = p - lattice[2];
        functions[n] = height.of[lattice[2]] * pow(p * s / m, m);
        for (int k = 0; k < 2 && fabs(s) > 1e-14; k++)
            functions[n] *= silvester_at(m, local[k] / s).of[lattice[k]] *
                            silvester_at(m, 1 - local[k] / s).of[m - lattice[k]];
    }
}

static bool are_parallel(const brio_shape *shape, int a, int b, int c, int d)
{
    for (int k = 0; k < 3; k++)
        if (shape->vertices[b][k] - shape->vertices[a][k] != shape->vertices[d][k] - shape->vertices[c][k])
            return false;
    return true;
}

/* For the node i steps along the edge from vertex a to b. With w the vertex weights, let A and B be their
 * sums at the starts and the ends of the edges parallel to that one, and t = (1 + B - A)/2. The function is
 *     w_a B L_i(t) / (t (1 - t)). */
static double edge_function(const struct kind *kind, const struct kind_node *node, const double *weights)
{
    const brio_shape *shape = kind->shape;
    const int p = kind->order;
    const int a = __builtin_ctz(node->mask);
    const int b = __builtin_ctz(node->mask & (node->mask - 1));
    double starts = 0;
    double ends = 0;
    for (int c = 0; c < shape->vertex_count; c++)
        for (int d = c + 1; d < shape->vertex_count; d++)
            if (are_parallel(shape, a, b, c, d)) {
                starts += weights[c];
                ends += weights[d];
            }
    double i = 0;
    for (int k = 0; k < 3; k++)
        i = fmax(i, fabs(node->lattice[k] - p * shape->vertices[a][k]));
    const double t = (1 + ends - starts) / 2;
    double product = weights[a] * ends * p * p / (i * (p - i));
    for (int l = 1; l < p; l++)
        if (l != i)
            product *= (p * t - l) / (i - l);
    return product;
}

void node_functions(const struct kind *kind, const double local[3], double *functions)
{
    kind->shape->vertex_weights(kind->shape, local, (const int[3]){0}, functions);
    if (kind->order == 1)
        return;
    if (kind->is_serendipity)
        for (int n = kind->shape->vertex_count; n < kind->node_count; n++)
            functions[n] = edge_function(kind, &kind->nodes[n], functions);
    else if (kind->name == PYRAMID)
        pyramid_functions(kind, local, functions);
    else
        lagrange_functions(kind, local, functions);
}

void weighted_sum(int count, const double *weights, double (*vectors)[3], double sum[3])
{
    for (int k = 0; k < 3; k++) {
        sum[k] = 0;
        for (int n = 0; n < count; n++)
            sum[k] += weights[n] * vectors[n][k];
    }
}
