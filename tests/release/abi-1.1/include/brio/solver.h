/* A linear solver, for the rows of a sparse matrix that this process owns. */
#ifndef BRIO_SOLVER_H
#define BRIO_SOLVER_H

#include <brio/host.h>

/* A field or a global unknown, as a hint to preconditioners. */
typedef struct brio_block {
    const char *name; /* the user's */
    /* What its first equation calls it: "velocity", "pressure", "displacement", "position", "unknown"
     * and so on; "mesh" for the positions of nodes; "" if no plugin names it. */
    const char *role;
    int components;
    int dim; /* of its cells; 0 for a global unknown */
    int degree;
    brio_continuity continuity;
} brio_block;

/* A square matrix in compressed rows. Each rank has one run of rows, perhaps empty, in the order of
 * the ranks. Columns are global and ascend in each row, and the diagonal is always stored. The
 * matrix and all its arrays stay where they are until the next `analyse`. */
typedef struct brio_matrix {
    size_t size;
    int64_t order; /* the number of rows on all ranks; may be 0 */
    int64_t first_row;
    int64_t row_count;
    const int64_t *row_starts; /* [row_count + 1], from 0 */
    const int64_t *columns;
    const double *entries; /* valid in `factor` only: copy what `solve` needs */
    bool symmetric;        /* to rounding; valid in `factor` */

    int rank_count;   /* with 1, MPI may not have been started */
    int communicator; /* with more, the argument for MPI_Comm_f2c() */

    /* Hints, for this rank's rows. The unknowns of one field at one node are consecutive and on one
     * rank, but a pinned component has no row. */
    int dim; /* of space */
    int block_count;
    const brio_block *blocks;
    const int *row_blocks;
    const int *row_components;
    const int64_t *row_nodes;    /* equal for the components of one field at one node */
    const double *row_positions; /* [row][3] */
    const double *row_masses;    /* the integral of the square of the row's shape function */

    /* Since 1.1. The matrix is the real form of a complex one. Rows and columns come in pairs, the real and
     * the imaginary part, and each entry a + i b is a whole block [a -b; b a]. A solver that has complex
     * arithmetic may use it; any other need not look. */
    bool is_complex;
} brio_matrix;

/* With several ranks, all call each function together, and all must return the same status.
 *
 * If `factor` or `solve` fails with a NULL key, the kernel blames the entries and may try a smaller step.
 * A failure that no step cures needs a key: the option at fault, "plugin" if the solver does not suit the
 * problem, or BRIO_KEY_MEMORY. Such a failure ends the run, as does any failure of `analyse`. */
typedef struct brio_solver {
    size_t size;

    /* Whether it takes a matrix that is spread over ranks. If not, it is given all rows. */
    bool distributed;

    /* A new pattern: forget the old one. The entries are not yet valid. */
    brio_status (*analyse)(void *self, const brio_matrix *matrix);

    /* New entries in the same pattern: factor them, or set up a preconditioner. After a failure, such
     * as a singular matrix, `analyse` and `factor` must still work. */
    brio_status (*factor)(void *self, const brio_matrix *matrix);

    /* Solves for this rank's rows, any number of times for one `factor`. An iterative method starts
     * from zero, reduces the residual by the factor `tolerance` or fails, and stores how many
     * iterations that took; a direct one stores 0. */
    brio_status (*solve)(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations);

    /* Whether the present factorisation, after the last `factor` or `solve`, is solved by iteration.
     * May be NULL: the kernel then goes by whether the last solve stored a count above 0. */
    bool (*is_iterative)(void *self);

    /* Called after `factor`, with the same entries, if the solves are too inaccurate to use. Factors them
     * by a method not yet tried on them, and returns whether it has. If not, the kernel reports a singular
     * matrix, and calls `factor` before any other solve. May be NULL. */
    bool (*factor_otherwise)(void *self, const brio_matrix *matrix);

    /* As `solve`, with the transpose of the matrix. May be NULL. */
    brio_status (*solve_transposed)(void *self, const double *right_side, double *solution, double tolerance,
                                    int *iterations);
    /* Whether that works with the present factorisation. If NULL, it always does. */
    bool (*can_transpose)(void *self);
} brio_solver;

/* The key for brio_fail() when memory has run out. The run ends, and its input is not blamed. */
#define BRIO_KEY_MEMORY "(memory)"

#define BRIO_SINGULAR_ADVICE                                                                                 \
    "Check that conditions hold every field in place, on each piece of the mesh and against turning too, "   \
    "and that the elements suit each other. If so, a contrast of coefficients or a slender shape may be "    \
    "beyond double precision."

/* Fails with what a user should be told of a singular matrix. */
static inline brio_status brio_fail_singular(brio_context *context)
{
    return brio_fail(context, NULL, "the matrix is singular. " BRIO_SINGULAR_ADVICE);
}

#endif
