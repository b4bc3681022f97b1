/* Equilibration: A x = b becomes (R A C) y = R b with x = C y, where the diagonal matrices R and C
 * bring the largest entry of each row and column near 1. Pivots can then be chosen and judged
 * whatever the units. The scales are powers of two, so nothing is rounded, and R = C if A is symmetric.
 * The real and the imaginary part of a complex unknown get the same scales. */
#ifndef SOLVERS_SCALING_H
#define SOLVERS_SCALING_H

#include <brio/solver.h>

/* Starts as zeros. Both arrays are indexed globally, on every rank. */
typedef struct scaling {
    double *rows;
    double *columns;
} scaling;

/* Finds the scales; all ranks call it together. Fails if an entry is not finite, or a row or a
 * column is zero. */
brio_status scaling_find(scaling *scales, brio_context *context, const brio_matrix *matrix);

void scaling_free(scaling *scales);

/* The scales for solving with A or with its transpose, which is equilibrated as C A^T R. Do not free them. */
static inline scaling scales_for(const scaling *scales, bool is_transposed)
{
    return is_transposed ? (scaling){scales->columns, scales->rows} : *scales;
}

/* Entry `at` of R A C, which lies in the local `row`. */
static inline double scaled_entry(const scaling *scales, const brio_matrix *matrix, int64_t row, int64_t at)
{
    return scales->rows[matrix->first_row + row] * matrix->entries[at] * scales->columns[matrix->columns[at]];
}

/* Stores this rank's entries of R A C. */
void scale_entries(const scaling *scales, const brio_matrix *matrix, double *entries);

/* Stores this rank's part of R b. */
void scale_right_side(const scaling *scales, const brio_matrix *matrix, const double *right_side,
                      double *scaled);

/* Stores this rank's part of C y. The two arrays may be the same. */
void unscale_solution(const scaling *scales, const brio_matrix *matrix, const double *scaled,
                      double *solution);

#endif
