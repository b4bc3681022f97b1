/* Lagrange elements on the pyramid.
 *
 * No polynomials match both a brick on the base and tetrahedra on the sides. The space of Bergot, Cohen and
 * Durufle does: it is spanned by the products of `degree` of the rational vertex weights. */
#include "lagrange.h"

/* The product for point (i, j) of the layer that has m + 1 points a side. Since w0 w3 = w1 w2, those that
 * have both w1 and w2 are not needed. */
static product product_at(int degree, int m, int i, int j)
{
    const int both = i < j ? i : j;
    return (product){.of_weight = {m - i - j + both, i - both, j - both, both, degree - m}};
}

/* The sides have the nodes of a triangle. The base and the inside have those of quads, in layers. */
static void place_on_pyramid(const brio_shape *shape, int degree, int m, int i, int j, double local[3])
{
    if (m < degree && (i == 0 || i == m || j == 0 || j == m)) {
        place_on_simplex(shape, degree, product_at(degree, m, i, j), local);
        return;
    }
    double heights[MAX_DEGREE + 1];
    double across[MAX_DEGREE + 1];
    place_on_line(degree, heights);
    place_on_line(m, across);
    local[2] = heights[degree - m];
    local[0] = across[i] * (1 - local[2]);
    local[1] = across[j] * (1 - local[2]);
}

brio_status bind_pyramid(element *self, const brio_shape *shape)
{
    const int degree = self->basis.degree;
    product products[MAX_PRODUCTS];
    int count = 0;
    for (int m = degree; m >= 0; m--)
        for (int j = 0; j <= m; j++)
            for (int i = 0; i <= m; i++) {
                products[count] = product_at(degree, m, i, j);
                place_on_pyramid(shape, degree, m, i, j, self->nodes[count].local);
                count++;
            }
    return bind_products(self, shape, count, products);
}
