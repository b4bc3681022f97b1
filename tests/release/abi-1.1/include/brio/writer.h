/* A writer: files from a sampled solution. It opens them with brio_open_output(), and is called
 * in the C locale, on one rank. Names are UTF-8 and may hold any character. */
#ifndef BRIO_WRITER_H
#define BRIO_WRITER_H

#include <brio/host.h>
#include <brio/shape.h>

/* Values at the nodes or on the cells of a grid. NaN stands where there is none, as outside the
 * region of a field. Where cells disagree at a node, it has their mean. */
typedef struct brio_array {
    const char *name;
    const char *role; /* of a field, as in solver.h; NULL for a derived output, such as a stress */
    int components;   /* a matrix has 9, row by row */
    const double *values;
} brio_array;

/* One mesh, sampled in each cell on an even lattice with `order` intervals along an edge. */
typedef struct brio_grid {
    size_t size;
    const char *name; /* "" if the mesh has none */
    const brio_shape *shape;
    int dim; /* of space */
    int order;
    int nodes_per_cell;
    const int (*lattice)[3]; /* [node]: its local coordinates times `order` */

    int64_t node_count;
    const double *positions;  /* [number][3], in the deformed shape if there is one */
    const double *undeformed; /* likewise, or NULL */
    int64_t cell_count;
    const int64_t *cell_nodes; /* [cell][node] */

    /* The faces of cells that have no neighbour, periodic seams included. */
    int64_t surface_count;
    const int64_t *surface_cells;
    const int *surface_faces;

    int array_count;
    const brio_array *arrays; /* at the nodes */
    int cell_array_count;
    const brio_array *cell_arrays;

    /* Since 1.1. A mesh that mixes shapes gives one grid for each. They follow each other, and have the same
     * nodes and arrays. Each but the first points to that one here, and has its shape's name added to its
     * own. */
    const struct brio_grid *first;
} brio_grid;

/* One state of a run. It carries all that a writer must know of earlier states, so that a writer
 * keeps nothing and a restarted run gives the same files. */
typedef struct brio_frame {
    size_t size;
    const char *title;   /* the problem's name */
    const char *caption; /* "t = 0.35", or "" */
    int index;           /* from 0 */
    const double *times; /* [index + 1], ascending: the time, or the number, of each frame so far */
    bool last;
    int grid_count; /* the same in every frame */
    const brio_grid *const *grids;

    /* Since 1.1. NULL for the run's own frames. Otherwise a study has made this one, such as a mode, and its
     * files start with this name. If `times` is NULL it stands alone, and else it is one of a series. */
    const char *name;
} brio_frame;

/* Curves over a common abscissa, which need not ascend: a trace, a branch, samples along a line. */
typedef struct brio_curves {
    size_t size;
    const char *name; /* for the file, without an ending */
    const char *title;
    int64_t point_count;
    int column_count;          /* the abscissa first */
    const char *const *labels; /* [column] */
    const double *values;      /* [point][column] */

    /* Since 1.1. A point with a NaN is left out, and breaks its curve. */
    const bool *dashed; /* NULL, or [point]: a piece of a curve is dashed if it is so at either end */
    bool is_scattered;  /* the points are marked, and not joined */
} brio_curves;

typedef struct brio_writer {
    size_t size;

    /* If set, `write` is called for the last frame alone. */
    bool last_only;

    /* A frame may be written again, with the same index. */
    brio_status (*write)(void *self, const brio_frame *frame);

    /* May be NULL. */
    brio_status (*plot)(void *self, const brio_curves *curves);

    /* Since 1.1. If set, `write` is also given the frames that have a name. */
    bool takes_names;
} brio_writer;

#endif
