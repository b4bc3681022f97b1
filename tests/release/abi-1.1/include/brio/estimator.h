/* An error estimator: one number for each cell, from samples of a flux. */
#ifndef BRIO_ESTIMATOR_H
#define BRIO_ESTIMATOR_H

#include <brio/host.h>

/* The flux of one equation on the cells where it holds. A flux has `rows` rows of `dim` entries.
 * Positions have three coordinates. Arrays are indexed as their comments show. */
typedef struct brio_survey {
    size_t size;
    int dim;      /* of space */
    int cell_dim; /* of the cells: less than dim on a curve or a surface */
    int degree;   /* of the element */
    int rows;
    int64_t cell_count;

    /* An L2 norm of the flux below this one is rounding error: never divide by less. */
    double least_norm;

    /* The quadrature points, enough for a product of two polynomials of `degree`. */
    int point_count;
    const double *positions; /* [cell][point][3] */
    const double *weights;   /* [cell][point], which add up to the cell's volume */
    const double *flux;      /* [cell][point][row][dim] */

    /* The nodes that give the cells their shape. Cells that meet at a node give it one number, except
     * across a periodic seam, and except that a node that hangs has a number of its own. */
    int64_t node_count;
    int nodes_per_cell;
    const int64_t *cell_nodes;    /* [cell][node] */
    const double *node_positions; /* [number][3] */
    const bool *is_vertex;        /* [node], the same in every cell */
    const double *interpolation;  /* [point][node]: each node's shape function */

    /* If the estimator asks for them: the faces between two cells, taken from the finer side. */
    int64_t face_count;
    int face_point_count;
    const int64_t *face_cells;  /* [face][2] */
    const double *face_weights; /* [face][point], which add up to the face's area */
    const double *face_jumps;   /* [face][point][row]: the jump of flux . normal */
} brio_survey;

typedef struct brio_estimator {
    size_t size;
    bool needs_faces;

    /* Stores each cell's error, as a fraction of the L2 norm of the flux over all cells. */
    brio_status (*estimate)(void *self, const brio_survey *survey, double *errors);
} brio_estimator;

#endif
