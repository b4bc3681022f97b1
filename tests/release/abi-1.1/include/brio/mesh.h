/* A mesh: coarse cells with named regions and boundaries, and the exact map of each cell.
 *
 * The kernel refines the cells, places every node with the map, and itself handles the keys
 * `refine`, `periodic`, `keep`, `shape`, `element` and `quadrature`. */
#ifndef BRIO_MESH_H
#define BRIO_MESH_H

#include <brio/shape.h>
#include <brio/tracked.h>

/* No mesh has more cells. Refuse a larger one before allocating anything for it. */
#define BRIO_MAX_CELLS 50000000

/* A region, or a boundary: a set of faces, which may lie inside the mesh. For a face between two
 * cells it is enough to give one side. Parts may overlap, and each has a name of its own. */
typedef struct brio_mesh_part {
    const char *name;
    int64_t count;
    const int64_t *cells;
    const int *faces; /* the face of each of those cells; NULL for a region */
} brio_mesh_part;

/* What to tell a user who writes this name. It is a warning if the mesh has a part of that name, and
 * else the reason for the refusal. */
typedef struct brio_mesh_note {
    const char *name;
    const char *text; /* whole sentences */
} brio_mesh_note;

/* Named vertices, or in 3D named edges, anywhere in the mesh. Marks of one name make one set. If a part has
 * the name too, it means the part. */
typedef struct brio_mesh_mark {
    const char *name;
    int64_t count;
    const int64_t *ends; /* two vertices for each: the ends of a cell's edge, or one vertex twice */
} brio_mesh_mark;

/* Cells meet in whole faces, edges or vertices, in any relative orientation, and each is
 * right-handed. Neighbours in the list should be neighbours in space, for speed. */
typedef struct brio_coarse_mesh {
    size_t size;
    const brio_shape *shape;
    int dim; /* of the coordinates: at least the shape's */
    int64_t vertex_count;
    int64_t cell_count;
    const int64_t *cell_vertices; /* the shape's vertex_count for each cell */
    int part_count;
    const brio_mesh_part *parts;
    int note_count;
    const brio_mesh_note *notes;
    int64_t mark_count;
    const brio_mesh_mark *marks;

    /* Since 1.1. NULL if every cell is a `shape`. Or else the shape of each cell, all of one dimension; and
     * then `cell_vertices` has for each cell in turn as many as its own shape has. */
    const brio_shape *const *cell_shapes;
    /* Since 1.1. NULL, or what the key `periodic` is if the user does not give it. */
    const char *periodic;
} brio_coarse_mesh;

typedef struct brio_mesh {
    size_t size;

    /* Gives the cells. Called once. The tape reads functions in the problem's initial state. */
    brio_status (*build)(void *self, brio_tape *tape, const brio_coarse_mesh **mesh);

    /* The macro element: where a point of a coarse cell lies now. Neighbours agree where they meet. */
    brio_status (*position)(void *self, brio_tape *tape, int64_t cell, const double local[3],
                            brio_tracked *position);
} brio_mesh;

/* Since 1.1. An extension of a mesh whose file holds values too, from which a field can start. */
#define BRIO_MESH_VALUES "values"

typedef struct brio_mesh_values {
    size_t size;
    /* Stores up to `capacity` components of an array at a point of a coarse cell. Returns how many the array
     * has: 0 if there is none of that name. */
    int (*at)(void *self, const char *name, int64_t cell, const double local[3], int capacity,
              double *values);
} brio_mesh_values;

/* Since 1.1. An extension by which the mesh `file` finds the reader of a file. It makes that reader with its
 * own context, so the reader gets the options of `file`, and any others are absent. */
#define BRIO_MESH_FORMAT "format"

typedef struct brio_mesh_format {
    size_t size;
    const char *endings; /* in lower case, with spaces between: "exo e gen" */
    /* Whether a file's first bytes, up to 65536 of them, show that it has this format. May be NULL. */
    bool (*recognises)(const char *start, size_t size);
} brio_mesh_format;

#endif
