/* An element: the shape functions of one field on a reference cell. */
#ifndef BRIO_ELEMENT_H
#define BRIO_ELEMENT_H

#include <brio/host.h>
#include <brio/shape.h>

enum { BRIO_MAX_BASIS = 128 };

/* What the coefficient of one shape function means: a derivative of the field at a point. The
 * kernel finds the vertex, edge or face that the point lies on, and shares the value with the
 * neighbours that have the same point there, unless the element is BRIO_L2. */
typedef struct brio_basis_node {
    double local[3];
    /* How often by each local coordinate: all zero for a plain value, and at most 1 each. An element
     * with derivatives runs on cells that are aligned with the axes of their mesh's coordinates. */
    int derivative[3];
} brio_basis_node;

typedef struct brio_basis {
    size_t size;
    brio_continuity continuity;
    int degree;            /* it holds every polynomial up to this degree */
    int quadrature_degree; /* what its equations should be integrated exactly to */
    int count;             /* of shape functions, at most BRIO_MAX_BASIS */
    const brio_basis_node *nodes;
} brio_basis;

typedef struct brio_element {
    size_t size;

    /* Ties the instance to a shape, which outlives it, or fails if the element has no form on that
     * shape. Called once, before `evaluate`. */
    brio_status (*bind)(void *self, const brio_shape *shape, const brio_basis **basis);

    /* Every shape function at a point, differentiated derivative[k] times by local coordinate k, at
     * most twice in all. Function i has coefficient 1 at node i and 0 at the others. Any thread. */
    void (*evaluate)(const void *self, const double local[3], const int derivative[3], double *values);
} brio_element;

#endif
