/* Since 1.1. A mesher: a new mesh of triangles or tetrahedra for the space that an old one now fills.
 *
 * The kernel then reads the problem again on the new mesh, moves the state over, and makes a new instance. So
 * a mesher keeps nothing from one mesh to the next. Under MPI every rank calls it, and must get the same
 * mesh. */
#ifndef BRIO_MESHER_H
#define BRIO_MESHER_H

#include <brio/mesh.h>

/* A point of the old mesh. */
typedef struct brio_old_point {
    size_t size; /* which the caller sets */
    double position[3];
    double rest[3];   /* where it was when that mesh was made */
    double cell_size; /* the side of a cube as large as the cell there, which adaptation may have split */
    double wanted;    /* the length of an edge that the key `size` asks for there; or NaN */
} brio_old_point;

typedef struct brio_old_mesh {
    size_t size;
    /* Its cells before any was split, which may be large and curved, and their names. */
    const brio_coarse_mesh *coarse;
    int degree;     /* of its fields */
    int remeshings; /* how often it has been made anew */

    /* On failure the message is already set. */
    brio_status (*sample)(const struct brio_old_mesh *mesh, int64_t cell, const double local[3],
                          brio_old_point *point);
    /* The estimate for the split cell there, as [adapt] has it; negative if there is none. The first call is
     * slow. */
    brio_status (*estimate)(const struct brio_old_mesh *mesh, int64_t cell, const double local[3],
                            double *error);
} brio_old_mesh;

typedef struct brio_new_mesh {
    size_t size;
    /* Of brio_triangle or brio_tetrahedron, with every part and mark of the old one under its name. */
    const brio_coarse_mesh *coarse;
    /* [cell][node][3]. The cells are quadratic. For vertices v <= w, node w (w + 1) / 2 + v is the middle of
     * their edge, or with v = w the vertex. */
    const double *nodes;
} brio_new_mesh;

typedef struct brio_mesher {
    size_t size;

    /* Whether the cells have become too poor. Called for each accepted state, so it must be quick. */
    brio_status (*is_due)(void *self, const brio_old_mesh *old, bool *due);

    brio_status (*remesh)(void *self, const brio_old_mesh *old, const brio_new_mesh **mesh);
} brio_mesher;

#endif
