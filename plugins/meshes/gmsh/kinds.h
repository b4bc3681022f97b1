/* The kinds of Gmsh element that can be read, and the polynomial map of each.
 *
 * The map is hierarchical: x = sum over nodes of function(node) surplus(node), where a node's
 * surplus is its position less what the earlier nodes give there. Gmsh lists vertices, edges, faces
 * and the centre in that order, so a serendipity cell is one whose list stops early. */
#ifndef GMSH_KINDS_H
#define GMSH_KINDS_H

#include <brio/shape.h>

enum { MAX_NODES = 27 };

struct kind {
    int type; /* Gmsh's number for it */
    int node_count;
    const brio_shape *shape;
    const char *lattice; /* twice the local coordinates of each node: three digits and a blank */
};

/* NULL if the type is not supported. */
const struct kind *kind_of_type(int type);

/* What a type that is not supported is, and the Gmsh option that avoids it. */
const char *advice_on_type(int type);

/* The node at a vertex of the shape. */
int node_at_vertex(const struct kind *kind, int vertex);

/* The node that takes the place of `node` in a cell's mirror image. */
int mirrored_node(const struct kind *kind, int node);

void node_local(const struct kind *kind, int node, double local[3]);
void node_functions(const struct kind *kind, const double local[3], double *functions);

/* The sum of weights[n] vectors[n] for n < count. */
void weighted_sum(int count, const double *weights, double (*vectors)[3], double sum[3]);

#endif
