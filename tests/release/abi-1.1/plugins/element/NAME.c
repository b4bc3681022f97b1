/* The serendipity element: a quadratic quad with no node in the middle.
 *
 *     2 --- 7 --- 3
 *     |           |      An element says where its nodes lie in the reference cell, and evaluates
 *     5           6      its shape functions there. From the nodes' places Brio works out which of
 *     |           |      them neighbours share, which hang after refinement, and which lie on a
 *     0 --- 4 --- 1      boundary. */
#include <brio/element.h>

#include <string.h>

enum { COUNT = 8 };

static const brio_basis_node nodes[COUNT] = {
    {.local = {0, 0}},   {.local = {1, 0}},   {.local = {0, 1}},   {.local = {1, 1}},
    {.local = {0.5, 0}}, {.local = {0, 0.5}}, {.local = {1, 0.5}}, {.local = {0.5, 1}},
};

/* Each shape function is a combination of the monomials 1, x, y, x^2, x y, y^2, x^2 y and x y^2. */
static const int powers[COUNT][2] = {{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}, {2, 1}, {1, 2}};

static const double coefficients[COUNT][COUNT] = {
    {1, -3, -3, 2, 5, 2, -2, -2}, /* (1 - x) (1 - y) (1 - 2 x - 2 y) */
    {0, -1, 0, 2, -1, 0, -2, 2},  /* x (1 - y) (2 x - 2 y - 1) */
    {0, 0, -1, 0, -1, 2, 2, -2},  /* (1 - x) y (2 y - 2 x - 1) */
    {0, 0, 0, 0, -3, 0, 2, 2},    /* x y (2 x + 2 y - 3) */
    {0, 4, 0, -4, -4, 0, 4, 0},   /* 4 x (1 - x) (1 - y) */
    {0, 0, 4, 0, -4, -4, 0, 4},   /* 4 (1 - x) y (1 - y) */
    {0, 0, 0, 0, 4, 0, 0, -4},    /* 4 x y (1 - y) */
    {0, 0, 0, 0, 4, 0, -4, 0},    /* 4 x (1 - x) y */
};

static const brio_basis serendipity = {
    .size = sizeof serendipity,
    .continuity = BRIO_C0,
    .degree = 2,
    .quadrature_degree = 5,
    .count = COUNT,
    .nodes = nodes,
};

/* This component has no `create`, so `self` is its context. */
static brio_status bind(void *self, const brio_shape *shape, const brio_basis **basis)
{
    if (strcmp(shape->name, "quad") != 0)
        return brio_fail(self, NULL, "it needs a mesh of quads, and this cell is a %s", shape->name);
    *basis = &serendipity;
    return BRIO_OK;
}

/* x^power, differentiated `order` times. */
static double monomial(double x, int power, int order)
{
    double result = 1;
    for (int i = 0; i < order; i++)
        result *= power - i;
    for (int i = order; i < power; i++)
        result *= x;
    return result;
}

/* Several threads call this at once, so it writes nothing but `values`. */
static void evaluate(const void *self, const double local[3], const int derivative[3], double *values)
{
    (void)self;
    for (int node = 0; node < COUNT; node++) {
        values[node] = 0;
        for (int m = 0; m < COUNT; m++)
            values[node] += coefficients[node][m] * monomial(local[0], powers[m][0], derivative[0]) *
                            monomial(local[1], powers[m][1], derivative[1]);
    }
}

static const brio_element functions = {.size = sizeof functions, .bind = bind, .evaluate = evaluate};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_ELEMENT,
    .name = "@NAME@",
    .summary = "The quadratic quad with eight nodes",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
