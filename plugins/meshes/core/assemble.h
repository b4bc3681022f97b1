/* Turns a listing into a coarse mesh, with the map of each cell. */
#ifndef MESHES_ASSEMBLE_H
#define MESHES_ASSEMBLE_H

#include "../common/cells.h"
#include "listing.h"

#include <brio/mesh.h>

enum { MOST_NOTES = 256 };

struct cell {
    uint64_t tag;
    const struct kind *kind;
    const int64_t *vertices;
    double (*surpluses)[3]; /* of each node; see kinds.h */
    const int32_t *nodes;   /* in the arrays, if there are any */
    int32_t row;
};

/* Vertices on the outside that show where cells touch without being joined. */
struct flaw {
    int count;
    double first[3];
};

struct cell_mesh {
    struct pool pool; /* owns everything here */
    brio_coarse_mesh coarse;
    struct cell *cells;
    const struct array *last_array;
    int loose_count;     /* elements of groups that are no cell's face */
    struct flaw doubled; /* they lie on another vertex */
    struct flaw hanging; /* they lie in the middle of an edge */
    brio_mesh_note notes[MOST_NOTES];
};

/* The mesh starts zeroed, and its pool is the one that the listing was given. It does not refer to the
 * listing afterwards. A failure sets the listing's message. Either way the caller frees the mesh's pool. */
bool assemble(struct listing *listing, struct cell_mesh *mesh);

/* A cell's own polynomial map. */
void cell_map(const struct cell_mesh *mesh, int64_t cell, const double local[3], double x[3]);

/* values.c: the `at` of brio_mesh_values. */
int cell_values(const struct cell_mesh *mesh, const char *name, int64_t cell, const double local[3],
                int capacity, double *values);

/* The rest is what the steps of assemble() share. Cells here are in the order of the listing, and vertices
 * are nodes of the listing. */
struct assembly {
    struct listing *listing;
    struct cell_mesh *mesh;
    struct pool scratch;
    int cell_dim;
    double low[3];    /* the corner of the box round the cells */
    double size;      /* its diagonal */
    double tolerance; /* points that are closer are in one place */
    int32_t *same;    /* for each node, the one that it is merged into, or itself */

    int cell_count;
    struct table cells; /* by vertex set */
    int32_t *element_of_cell;
    const brio_shape **shapes;
    int stride;        /* the most vertices of a cell */
    int64_t *vertices; /* [cell][stride] */
    bool *mirror;
    int32_t *rank;            /* a cell's place in the finished mesh */
    int32_t *vertex_plus_one; /* for each node, its vertex in the finished mesh, plus 1; or 0 */
    struct joints joints;
};

static inline const struct element *element_of(const struct assembly *assembly, int cell)
{
    return &assembly->listing->elements[assembly->element_of_cell[cell]];
}

static inline const int64_t *vertices_in(const struct assembly *assembly, int cell)
{
    return &assembly->vertices[(size_t)cell * assembly->stride];
}

/* An element's vertices, once merged. */
struct vertex_set element_vertices(const struct assembly *assembly, const struct element *element);

/* Sets the message and returns false. */
static inline bool refuse_for_memory(struct assembly *assembly)
{
    listing_fail_for_memory(assembly->listing);
    return false;
}

/* Adds a note for a user who writes this name, if there is room for one more. */
__attribute__((format(printf, 3, 4))) void note(struct assembly *assembly, const char *name,
                                                const char *format, ...);

/* collapse.c: an element that lists a vertex twice becomes the shape that is left, if there is one. */
bool collapse_elements(struct listing *listing);

/* touching.c. The first sets `same`; the second sets the mesh's flaws. */
bool merge_vertices(struct assembly *assembly);
bool find_flaws(struct assembly *assembly);

/* orient.c: sets `joints` and `mirror`, and puts the `vertices` of a mirrored cell in their new order. */
bool orient_cells(struct assembly *assembly);

/* node-sets.c: adds to the listing a group of what each node set spans. */
bool span_node_sets(struct assembly *assembly);

/* groups.c */
bool name_groups(struct assembly *assembly);

#endif
