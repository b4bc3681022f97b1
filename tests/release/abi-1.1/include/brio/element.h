/* An element: the shape functions of one field on a reference cell. */
#ifndef BRIO_ELEMENT_H
#define BRIO_ELEMENT_H

#include <brio/host.h>
#include <brio/shape.h>

/* How many shape functions an element may have: the first in ABI 1.0, the second since. */
enum { BRIO_MAX_BASIS = 128, BRIO_MAX_FUNCTIONS = 1024 };

/* How shape functions pass from the reference cell to a cell whose map has the derivative J. */
typedef enum {
    BRIO_UNMAPPED,      /* scalars, which serve for each component of a field */
    BRIO_COVARIANT,     /* vectors, times the inverse of J's transpose: tangential parts are continuous */
    BRIO_CONTRAVARIANT, /* vectors, times J / det J: normal parts are continuous */
} brio_element_map;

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
    int count;             /* of shape functions, at most BRIO_MAX_FUNCTIONS */
    const brio_basis_node *nodes;

    /* Since 1.1. A mapped element is BRIO_L2, though it shares the nodes on its edges and faces. The
     * coefficient of function i is directions[i] . v at node i, where v is the vector on the reference cell.
     * On an edge or a face the direction is normal to the face if the element is contravariant, and else
     * parallel to one of the edges there. Its length and its sign are free. Nodes may lie at one point. */
    brio_element_map map;
    const double (*directions)[3];
} brio_basis;

typedef struct brio_element {
    size_t size;

    /* Ties the instance to a shape, which outlives it, or fails if the element has no form on that
     * shape. Called once, before `evaluate`. */
    brio_status (*bind)(void *self, const brio_shape *shape, const brio_basis **basis);

    /* Every shape function at a point, differentiated derivative[k] times by local coordinate k, at
     * most twice in all. Function i has coefficient 1 at node i and 0 at the others. A mapped element stores
     * component k of function i in values[k * count + i], for each dimension of the cell. Any thread. */
    void (*evaluate)(const void *self, const double local[3], const int derivative[3], double *values);
} brio_element;

#endif
