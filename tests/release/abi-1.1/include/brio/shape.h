/* A reference cell: its vertices, faces, children and quadrature. shapes.h has the usual ones. */
#ifndef BRIO_SHAPE_H
#define BRIO_SHAPE_H

#include <brio/plugin.h>

enum { BRIO_MAX_VERTICES = 8, BRIO_MAX_FACES = 6, BRIO_MAX_CHILDREN = 8, BRIO_MAX_QUADRATURE_DEGREE = 19 };

/* Vertex 0 lies at the origin of the local coordinates, and one vertex at 1 on each axis. Local
 * coordinates always come in threes, with zeros past `dim`. Its functions run on any thread. */
typedef struct brio_shape {
    size_t size;
    const char *name; /* "point", "line", "quad", "brick", "triangle", "tetrahedron", "prism", ... */
    int dim;

    int vertex_count;
    double vertices[BRIO_MAX_VERTICES][3];

    /* Each face lists its vertices in the order of its own shape's. */
    int face_count;
    const struct brio_shape *face_shapes[BRIO_MAX_FACES];
    int faces[BRIO_MAX_FACES][4];

    /* Vertex v of child c is the mean of the parent's vertices whose bits are set in children[c][v].
     * A child is an affine image of its parent, with the same orientation. */
    int child_count;
    uint8_t children[BRIO_MAX_CHILDREN][BRIO_MAX_VERTICES];

    /* The (multi)linear function of each vertex at a point, differentiated derivative[k] times by
     * local coordinate k. A point is in the cell if none of the functions is negative. */
    void (*vertex_weights)(const struct brio_shape *shape, const double local[3], const int derivative[3],
                           double *weights);

    /* A rule with positive weights that is exact to `degree` (in each coordinate, on a product of
     * lines). Returns the number of points, and stores them unless `points` is NULL. */
    int (*quadrature)(const struct brio_shape *shape, int degree, double (*points)[3], double *weights);
} brio_shape;

#endif
