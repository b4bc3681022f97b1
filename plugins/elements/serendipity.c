/* The quadratic element whose nodes are the vertices, and then the middles of the edges: 8 on a quad, 20 on a
 * brick, 15 on a prism and 13 on a pyramid. On a simplex it is Lagrange's. */
#include "instance.h"

/* Two vertices span an edge if no other has a weight half way between them. */
static void place_nodes(element *self, const brio_shape *shape)
{
    int count = shape->vertex_count;
    for (int b = 0; b < shape->vertex_count; b++) {
        memcpy(self->nodes[b].local, shape->vertices[b], sizeof self->nodes[b].local);
        for (int a = 0; a < b; a++) {
            brio_basis_node middle = {0};
            for (int k = 0; k < 3; k++)
                middle.local[k] = (shape->vertices[a][k] + shape->vertices[b][k]) / 2;
            double weights[BRIO_MAX_VERTICES];
            shape->vertex_weights(shape, middle.local, middle.derivative, weights);
            if (weights[a] + weights[b] > 0.75)
                self->nodes[count++] = middle;
        }
    }
}

/* On a product of shapes, a monomial may be quadratic on one of them and linear on the others. */
static bool has_monomial(const brio_shape *shape, int i, int j, int k)
{
    if (is_cube(shape))
        return i / 2 + j / 2 + k / 2 <= 1;
    if (shape_is(shape, "prism"))
        return i + j <= 2 && i + j + k <= 3;
    return i + j + k <= 2;
}

static brio_status bind(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    if (require_usual_shape(self, shape) != BRIO_OK)
        return BRIO_FAILED;
    self->dim = shape->dim;
    self->basis.continuity = BRIO_C0;
    self->basis.quadrature_degree = 4 + is_cube(shape);
    *basis = &self->basis;
    place_nodes(self, shape);

    product products[MAX_PRODUCTS];
    int count = 0;
    for (int k = 0; k <= (shape->dim > 2 ? 2 : 0); k++)
        for (int j = 0; j <= (shape->dim > 1 ? 2 : 0); j++)
            for (int i = 0; i <= (shape->dim > 0 ? 2 : 0); i++)
                if (has_monomial(shape, i, j, k))
                    products[count++] = (product){.of_local = {i, j, k}};
    /* The pyramid also has r, r x and r y, where r = x y / (1 - z) is the weight of vertex 3. */
    for (int n = 0; n < 3 && shape_is(shape, "pyramid"); n++)
        products[count++] = (product){.of_local = {n == 1, n == 2}, .of_weight = {[3] = 1}};
    return bind_products(self, shape, count, products);
}

const brio_element serendipity = {.size = sizeof(brio_element), .bind = bind, .evaluate = evaluate_element};
