/* Raviart and Thomas's elements, and Nedelec's of the first kind, with complete polynomials of degree 0 or 1.
 *
 * The nodes on an edge or a face are the points of a symmetric Gauss rule, so that the values there stand for
 * the moments by which these elements are usually defined. */
#include "instance.h"

#include <brio/shapes.h>

static void add_node(element *self, const double local[3], const double direction[3])
{
    const int i = self->basis.count++;
    memcpy(self->nodes[i].local, local, sizeof self->nodes[i].local);
    memcpy(self->directions[i], direction, sizeof self->directions[i]);
}

/* On a cube, each component is a product of polynomials on lines. It has one degree more, and nodes at both
 * ends, along each axis across which it is continuous. */
static brio_status bind_cube(element *self, const brio_shape *shape)
{
    const int open = self->basis.degree + 1;
    double gauss[2] = {0};
    double weights[2];
    brio_gauss_rule(open, gauss, weights);

    product monomials[MAX_DIRECTIONS];
    int components[MAX_DIRECTIONS];
    for (int c = 0; c < shape->dim; c++)
        for (int index = 0;; index++) {
            double local[3] = {0};
            product monomial = {0};
            int rest = index;
            for (int k = 0; k < shape->dim; k++) {
                const bool is_closed = (k == c) == (self->basis.map == BRIO_CONTRAVARIANT);
                const int n = rest % (open + is_closed);
                rest /= open + is_closed;
                monomial.of_local[k] = n;
                local[k] = is_closed ? (double)n / open : gauss[n];
            }
            if (rest)
                break;
            monomials[self->basis.count] = monomial;
            components[self->basis.count] = c;
            add_node(self, local, (const double[3]){c == 0, c == 1, c == 2});
        }

    const int count = self->basis.count;
    if (begin_span(self, shape, shape->dim) != BRIO_OK)
        return BRIO_FAILED;
    for (int i = 0; i < count; i++)
        span_add_term(self->span, i, components[i], monomials[i], 1);
    return finish_span(self);
}

/* Adds the nodes with one direction on the edge or face that these vertices span: its centre, or for degree 1
 * the points of its rule of degree 2, which has one towards each vertex. */
static void add_gauss_nodes(element *self, const brio_shape *shape, const int *vertices, int count,
                            const double direction[3])
{
    const double pull = self->basis.degree == 0 ? 0 : 1 / sqrt(count + 1);
    for (int i = 0; i < (self->basis.degree == 0 ? 1 : count); i++) {
        double local[3] = {0};
        for (int v = 0; v < count; v++)
            for (int k = 0; k < 3; k++)
                local[k] += ((1 - pull) / count + (v == i) * pull) * shape->vertices[vertices[v]][k];
        add_node(self, local, direction);
    }
}

static void find_edge(const brio_shape *shape, int from, int to, double edge[3])
{
    for (int k = 0; k < 3; k++)
        edge[k] = shape->vertices[to][k] - shape->vertices[from][k];
}

/* Adds nodes at the centre of the simplex that these vertices span, along the edges from the first. */
static void add_central_nodes(element *self, const brio_shape *shape, const int *vertices, int count)
{
    double centre[3] = {0};
    for (int v = 0; v < count; v++)
        for (int k = 0; k < 3; k++)
            centre[k] += shape->vertices[vertices[v]][k] / count;
    for (int v = 1; v < count; v++) {
        double edge[3];
        find_edge(shape, vertices[0], vertices[v], edge);
        add_node(self, centre, edge);
    }
}

static void place_normal_nodes(element *self, const brio_shape *shape)
{
    for (int face = 0; face < shape->face_count; face++) {
        double normal[3] = {0};
        for (int k = 0; k < shape->dim; k++)
            normal[k] = face == 0 ? 1 : -(k == face - 1);
        add_gauss_nodes(self, shape, shape->faces[face], shape->dim, normal);
    }
    if (self->basis.degree == 1)
        add_central_nodes(self, shape, (const int[]){0, 1, 2, 3}, shape->dim + 1);
}

static void place_tangential_nodes(element *self, const brio_shape *shape)
{
    for (int b = 1; b <= shape->dim; b++)
        for (int a = 0; a < b; a++) {
            double edge[3];
            find_edge(shape, a, b, edge);
            add_gauss_nodes(self, shape, (const int[]){a, b}, 2, edge);
        }
    if (self->basis.degree == 1 && shape->dim == 2)
        add_central_nodes(self, shape, (const int[]){0, 1, 2}, 3);
    for (int face = 0; self->basis.degree == 1 && shape->dim == 3 && face < shape->face_count; face++)
        add_central_nodes(self, shape, shape->faces[face], 3);
}

/* x_m x_n, where an index of -1 stands for the factor 1. */
static product monomial_of(int m, int n)
{
    product monomial = {0};
    for (int k = 0; k < 3; k++)
        monomial.of_local[k] = (k == m) + (k == n);
    return monomial;
}

/* The space is the complete polynomials, and with h homogeneous of the same degree, h x (Raviart-Thomas) or
 * h (x_a e_b - x_b e_a) (Nedelec). The three of the latter in which h is the third coordinate are dependent,
 * so one is left out. */
static void span_simplex(element *self, int dim)
{
    const int degree = self->basis.degree;
    const int last = degree == 0 ? -1 : dim - 1;
    int i = 0;
    for (int c = 0; c < dim; c++)
        for (int m = -1; m <= last; m++)
            span_add_term(self->span, i++, c, monomial_of(m, -1), 1);

    for (int h = degree - 1; h <= last && self->basis.map == BRIO_CONTRAVARIANT; h++, i++)
        for (int c = 0; c < dim; c++)
            span_add_term(self->span, i, c, monomial_of(h, c), 1);

    for (int h = degree - 1; h <= last && self->basis.map == BRIO_COVARIANT; h++)
        for (int b = h < 1 ? 1 : h; b < dim; b++)
            for (int a = 0; a < b; a++, i++) {
                span_add_term(self->span, i, b, monomial_of(h, a), 1);
                span_add_term(self->span, i, a, monomial_of(h, b), -1);
            }
}

static brio_status bind(element *self, const brio_shape *shape, brio_element_map map,
                        const brio_basis **basis)
{
    if (shape->dim < 2 || !(is_cube(shape) || is_simplex(shape)))
        return brio_fail(self->context, NULL,
                         "%s needs triangles, quads, tetrahedra or bricks, but the mesh has %s: use %s",
                         self->name, plural(shape),
                         shape->dim > 1              ? "a mesh of those shapes"
                         : map == BRIO_CONTRAVARIANT ? "q1 or q2"
                                                     : "dp0 or dp1");
    self->dim = shape->dim;
    self->basis.continuity = BRIO_L2;
    self->basis.quadrature_degree = 2 * (self->basis.degree + 1) + is_cube(shape);
    self->basis.map = map;
    self->basis.directions = (const double(*)[3])self->directions;
    *basis = &self->basis;
    if (is_cube(shape))
        return bind_cube(self, shape);

    if (map == BRIO_CONTRAVARIANT)
        place_normal_nodes(self, shape);
    else
        place_tangential_nodes(self, shape);
    if (begin_span(self, shape, shape->dim) != BRIO_OK)
        return BRIO_FAILED;
    span_simplex(self, shape->dim);
    return finish_span(self);
}

static brio_status bind_contravariant(void *self, const brio_shape *shape, const brio_basis **basis)
{
    return bind(self, shape, BRIO_CONTRAVARIANT, basis);
}

static brio_status bind_covariant(void *self, const brio_shape *shape, const brio_basis **basis)
{
    return bind(self, shape, BRIO_COVARIANT, basis);
}

const brio_element raviart_thomas = {
    .size = sizeof(brio_element), .bind = bind_contravariant, .evaluate = evaluate_element};
const brio_element nedelec = {
    .size = sizeof(brio_element), .bind = bind_covariant, .evaluate = evaluate_element};
