/* Boundaries that are tied to geometry objects. */
#ifndef MESHES_TIES_H
#define MESHES_TIES_H

#include "assemble.h"

/* A vertex, an edge or a face on a geometry object. Each has its own xi at its corners, so the seam
 * of a closed object needs no special care. */
struct tie {
    const char *key;
    const brio_function *object;
    int corner_count;
    int64_t vertices[4];
    double xi[4][3];
    bool pole[4][3]; /* R does not depend on this coordinate at this corner */

    /* On a surface: how far xi at the middle of an edge is from the mean of its ends, [later][earlier]. */
    double sag[4][3][2];
    int face_count; /* of an edge: the tied faces that have it, those of other boundaries counting twice */
};

/* A tie that a cell has. */
struct contact {
    unsigned mask; /* the cell's vertices that belong to it */
    int tie;
};

/* The vertices, edges and faces of a brick. */
enum { MAX_CONTACTS = 26 };

/* A shape's faces, then its edges, then its vertices. */
struct pieces {
    int count;
    unsigned masks[MAX_CONTACTS];
};

struct tied_mesh {
    brio_context *context;
    struct cell_mesh mesh;
    struct pieces pieces[SHAPE_COUNT];
    struct table tie_numbers; /* by vertex set */
    struct tie *ties;
    int64_t *first_contact; /* of each cell, and one more; NULL if nothing is tied */
    struct contact *contacts;
};

/* ties.c: reads the `boundary` options. */
brio_status tie_boundaries(struct tied_mesh *tied, brio_tape *tape);

/* blend.c. A point of a cell is given by the weights of the cell's vertices. */
void local_of(const brio_shape *shape, const double *weights, double local[3]);
void tie_xi(const struct tied_mesh *tied, int64_t cell, const struct tie *tie, const double *weights,
            double xi[3]);
brio_status tied_position(const struct tied_mesh *tied, brio_tape *tape, int64_t cell, const double local[3],
                          brio_tracked *position);

#endif
