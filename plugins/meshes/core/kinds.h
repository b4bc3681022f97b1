/* The kinds of element: a shape with nodes on an even lattice, and the polynomial map through them.
 *
 * The map is hierarchical: x = sum over nodes of function(node) surplus(node), where a node's surplus is its
 * position less what the earlier nodes give there. The vertices come first, in the shape's order, and have
 * the shape's own weights as their functions. */
#ifndef MESHES_KINDS_H
#define MESHES_KINDS_H

#include "../common/pool.h"

#include <brio/shape.h>

enum shape_name { POINT, LINE, TRIANGLE, QUAD, TETRAHEDRON, BRICK, PRISM, PYRAMID, SHAPE_COUNT };

enum { MAX_ORDER = 10, MAX_NODES = (MAX_ORDER + 1) * (MAX_ORDER + 1) * (MAX_ORDER + 1) };

struct kind_node {
    int lattice[3]; /* its local coordinates times the order */
    unsigned mask;  /* the vertices of the edge, the face or the cell that it lies within */
    int image;      /* the node that takes its place in the cell's mirror image */
};

struct kind {
    enum shape_name name;
    const brio_shape *shape;
    int order;
    bool is_serendipity; /* it has nodes only on its edges, and so lacks some of the lattice */
    int node_count;
    struct kind_node *nodes;
    int support;      /* the functions of later nodes than these vanish at every node but their own */
    double *at_nodes; /* [node][support]: the functions of the others */
    double *slopes;   /* [vertex][3][node]: the derivatives of the functions at the probe points */
};

/* Makes each kind when it is first needed. Set the pool, and zero the rest. */
struct kinds {
    struct pool *pool;
    const struct kind *made[SHAPE_COUNT][MAX_ORDER + 1][2];
};

const brio_shape *shape_named(enum shape_name name);

/* How many nodes a kind has, without making it. */
int count_nodes(enum shape_name name, int order, bool is_serendipity);

/* NULL if memory is short. */
const struct kind *kind_of(struct kinds *kinds, enum shape_name name, int order, bool is_serendipity);

/* The node at a point of the lattice, or -1. */
int node_at(const struct kind *kind, const int lattice[3]);

/* Where a cell's Jacobian is checked: just inside each vertex, so that it may be a straight angle. */
void probe_point(const brio_shape *shape, int vertex, double local[3]);

/* Turns values at the nodes into their surpluses. */
void take_surpluses(const struct kind *kind, double (*values)[3]);

/* functions.c */
void node_functions(const struct kind *kind, const double local[3], double *functions);

/* The sum of weights[n] vectors[n] for n < count. */
void weighted_sum(int count, const double *weights, double (*vectors)[3], double sum[3]);

#endif
