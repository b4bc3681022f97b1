/* Since 1.1. A Jacobian that is not assembled, for a solver that applies it cell by cell:
 *
 *     J = R' A C,      A_ab = the sum over cells, points q, tests i and trials j of
 *                             weight_q  test_i[q][a]  d_ij(q)  trial_j[q][b].
 *
 * The d_ij are the derivatives of the equations at the points, with the cell's map and volume in them. A acts
 * on places: first the unknowns, and then the links, which are the dofs that follow unknowns, such as those
 * of hanging nodes. C gives the links their values, and R' passes their sums on. */
#ifndef BRIO_MATRIX_FREE_H
#define BRIO_MATRIX_FREE_H

#include <brio/element.h>
#include <brio/solver.h>

/* The shape functions of one component, or a derivative of them by the local coordinates. */
typedef struct brio_factor {
    int component;
    int derivative[3];
    const double *table; /* [point][function], with rows of `stride` numbers */
} brio_factor;

/* One integral, over cells of one shape or over one face of each. */
typedef struct brio_cell_sum {
    const brio_shape *shape;
    const brio_basis *basis; /* never mapped, and with no derivatives at its nodes */
    int cell_count;
    int point_count;
    const double (*points)[3];
    const double *weights;
    int stride;
    int test_count;
    int trial_count;
    const brio_factor *tests;
    const brio_factor *trials;
} brio_cell_sum;

typedef struct brio_link {
    int count;
    const struct brio_link_entry {
        int unknown;
        double weight;
    } * entries;
} brio_link;

/* Run by one of the kernel's threads. No two jobs that run at once have the same `worker`. */
typedef void brio_job(void *data, int job, int worker);

/* The Jacobian of one field, on one rank. It stays where it is until the next `accept` or `analyse`. */
typedef struct brio_cell_jacobian {
    size_t size;
    /* Its order, its one block and its rows' components. Only a field of several components has row_nodes and
     * row_positions, and there is no more. */
    const brio_matrix *rows;
    bool is_reused; /* factors of it would serve for many steps */
    int sum_count;
    const brio_cell_sum *sums;

    /* Stores a cell's places, [function][component]: an unknown; or order + a link; or -1 if it is fixed. */
    void (*places)(const struct brio_cell_jacobian *jacobian, int sum, int cell, int *places);
    int link_count;
    /* A row of R, or else of C. Only in `accept` and `factor`. */
    brio_link (*link)(const struct brio_cell_jacobian *jacobian, int link, bool of_rows);

    /* Stores where d_ij[point][lane] is at derivatives[j test_count + i], or NULL if it is zero. The lanes
     * are the `width` cells from `first`, where the last cell stands for any beyond it. The numbers last
     * until the worker's next call. Only in `factor`. */
    int width; /* divides 8 */
    void (*differentiate)(const struct brio_cell_jacobian *jacobian, int sum, int first, int worker,
                          const double **derivatives);

    /* Runs jobs 0 to count - 1, and returns when all are done. */
    int worker_count;
    void (*run)(const struct brio_cell_jacobian *jacobian, int count, brio_job *job, void *data);
} brio_cell_jacobian;

/* A solver's extension BRIO_MATRIX_FREE. Its `solve` serves for whichever was factored last.
 *
 * Only Newton's method offers such a Jacobian. If that fails with it, in any way, it starts again with
 * assembled ones. The derivatives may be rounded to single precision. */
typedef struct brio_matrix_free {
    size_t size;

    /* Whether it takes Jacobians with these places. If so, it forgets the last pattern. */
    bool (*accept)(void *self, const brio_cell_jacobian *jacobian);

    /* Takes in the present derivatives, and stores J's diagonal; roughly, where links end. */
    brio_status (*factor)(void *self, const brio_cell_jacobian *jacobian, double *diagonal);

    /* product = J x */
    void (*multiply)(void *self, const double *x, double *product);
} brio_matrix_free;

#define BRIO_MATRIX_FREE "matrix-free"

#endif
