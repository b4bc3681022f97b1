/* Which way round a cell is, and how cells meet in their faces. */
#ifndef MESHES_CELLS_H
#define MESHES_CELLS_H

#include "table.h"

#include <brio/shape.h>

/* The vertex, in a shape's order, that comes i-th on the way round a quad or the two ends of a
 * brick. The map is its own inverse. */
static inline int round_the_cube(int i)
{
    return i ^ (i >> 1 & 1);
}

static inline bool is_cube(const brio_shape *shape)
{
    return shape->vertex_count == 1 << shape->dim;
}

static inline unsigned all_of(int count)
{
    return (1U << count) - 1;
}

double distance_between(const double a[3], const double b[3]);

/* The vertices of a face, one bit each. */
unsigned face_mask(const brio_shape *shape, int face);

void shape_centre(const brio_shape *shape, double centre[3]);

/* Whether two different vertices are the ends of an edge. */
bool is_edge(const brio_shape *shape, int a, int b);

/* The vertex that takes the place of `vertex` when a cell is turned into its mirror image. */
int mirrored_vertex(const brio_shape *shape, int vertex);

enum handedness { RIGHT_HANDED, LEFT_HANDED, TWISTED, DEGENERATE };

/* Judges a cell by tangents[point][k] = dx/d(local k) at a sequence of points, each near the last.
 * In a space of more dimensions than its own, a sound cell counts as right-handed. */
enum handedness handedness(int cell_dim, int dim, int point_count, double (*tangents)[3][3]);

/* The faces of a set of cells. Fill in `cell_count`, `vertices`, and either `shape` or the next two. */
struct joints {
    int cell_count;
    const int64_t *vertices;
    const brio_shape *shape;
    const brio_shape *const *shapes; /* of each cell */
    int stride;                      /* from the vertices of one cell to those of the next */
    struct table faces;              /* by vertex set */
    int32_t (*cells)[2];             /* on the two sides of each face, the earlier first; -1 for none */
    int piece_count;                 /* of cells that faces connect */
    int culprits[3];                 /* the cells to blame for a fault */
};

enum joint_fault { WELL_JOINED, JOINTS_NO_MEMORY, THREE_AT_A_FACE, SAME_SIDE_OF_A_FACE };

/* Finds the faces, and checks that neighbours will agree in orientation once the cells marked in
 * `mirror` have been mirrored. With `choose` it sets the marks itself, and leaves the first cell of
 * each connected piece as it is. */
enum joint_fault join_cells(struct joints *joints, struct pool *pool, bool choose, bool *mirror);

/* The vertices of a face that join_cells() has found. */
struct vertex_set joint_vertices(const struct joints *joints, int face);

/* Which face of a cell has these vertices, or -1. */
int face_with(const brio_shape *shape, const int64_t *cell_vertices, const struct vertex_set *set);

#endif
