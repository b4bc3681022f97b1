/* Finds the scales of rows and columns by Ruiz's iteration, from a start that favours the diagonal.
 *
 * A saddle-point matrix [F G; D 0] has many equilibria, in most of which F is negligible and no
 * diagonal pivot is acceptable. So the start gives F a unit diagonal and fits the constraints to it. */
#include "scaling.h"

#include "common.h"
#include "ranks.h"

enum { MAX_SWEEPS = 30 };

static bool is_finite(const brio_matrix *matrix)
{
    int64_t count = entry_count(matrix);
    int64_t finite = 0;
    for (int64_t at = 0; at < count; at++)
        finite += fabs(matrix->entries[at]) <= DBL_MAX;
    return finite == count;
}

/* A power of two within a factor of two of 1 / sqrt(size). */
static double inverse_root(double size)
{
    return ldexp(1, -ilogb(fmax(fmin(size, DBL_MAX), DBL_MIN)) / 2);
}

/* The largest entries of R A C: sizes[i] in row i, and sizes[order + j] in column j. An unknown
 * whose scales are still zero counts in no other's size, and measures itself with a scale of 1. */
static void measure(const scaling *scales, const brio_matrix *matrix, double *sizes)
{
    double *column_sizes = sizes + matrix->order;
    memset(sizes, 0, 2 * matrix->order * sizeof *sizes);
    for (int64_t row = 0; row < matrix->row_count; row++) {
        double row_scale = scales->rows[matrix->first_row + row];
        double row_size = 0;
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            int64_t column = matrix->columns[at];
            double in_row = fabs(matrix->entries[at]) * scales->columns[column];
            double in_column = fabs(matrix->entries[at]) * row_scale;
            row_size = in_row > row_size ? in_row : row_size;
            column_sizes[column] = in_column > column_sizes[column] ? in_column : column_sizes[column];
        }
        sizes[matrix->first_row + row] = row_size;
    }
    ranks_maximum(matrix, sizes, 2 * matrix->order);
    for (int64_t i = 0; i < 2 * matrix->order; i++)
        sizes[i] *= scales->rows[i] > 0 ? scales->rows[i] : 1;
}

static void start_from_diagonal(scaling *scales, const brio_matrix *matrix, double *sizes)
{
    for (int64_t row = 0; row < matrix->row_count; row++) {
        double diagonal = fabs(diagonal_entry(matrix, row));
        if (diagonal > 0 && !is_pressure(matrix, row))
            scales->rows[matrix->first_row + row] = inverse_root(diagonal);
    }
    ranks_maximum(matrix, scales->rows, matrix->order);
    memcpy(scales->columns, scales->rows, matrix->order * sizeof(double));

    int64_t constraints = 0;
    for (int64_t i = 0; i < matrix->order; i++)
        constraints += scales->rows[i] == 0;
    if (constraints == 0)
        return;
    measure(scales, matrix, sizes);
    for (int64_t i = 0; i < 2 * matrix->order; i++)
        if (scales->rows[i] == 0)
            scales->rows[i] = sizes[i] > 0 ? inverse_root(sizes[i]) * inverse_root(sizes[i]) : 1;
}

/* Returns false if a row or a column is zero. */
static bool equilibrate(scaling *scales, const brio_matrix *matrix, double *sizes)
{
    bool balanced = false;
    for (int sweep = 0; sweep < MAX_SWEEPS && !balanced; sweep++) {
        measure(scales, matrix, sizes);
        balanced = true;
        for (int64_t i = 0; i < 2 * matrix->order; i++) {
            if (sizes[i] == 0)
                return false;
            if (sizes[i] < 0.125 || sizes[i] > 8) {
                scales->rows[i] *= inverse_root(sizes[i]);
                balanced = false;
            }
        }
    }
    /* Rounding may tip the two scales of a symmetric matrix to different sides. */
    if (matrix->symmetric)
        memcpy(scales->columns, scales->rows, matrix->order * sizeof(double));
    return true;
}

brio_status scaling_find(scaling *scales, brio_context *context, const brio_matrix *matrix)
{
    if (ranks_any(matrix, !is_finite(matrix)))
        return brio_fail(context, NULL, "the matrix has an entry that is NaN or infinite");

    /* The scales of the columns follow those of the rows, so that one loop treats both. */
    scaling_free(scales);
    scales->rows = NEW_ARRAY(double, 2 * matrix->order);
    double *sizes = NEW_ARRAY(double, 2 * matrix->order);
    if (ranks_any(matrix, !scales->rows || !sizes)) {
        free(sizes);
        return fail_memory(context, matrix);
    }
    scales->columns = scales->rows + matrix->order;
    start_from_diagonal(scales, matrix, sizes);
    bool regular = equilibrate(scales, matrix, sizes);
    free(sizes);
    return regular ? BRIO_OK : brio_fail_singular(context);
}

void scaling_free(scaling *scales)
{
    free(scales->rows);
    *scales = (scaling){0};
}

void scale_entries(const scaling *scales, const brio_matrix *matrix, double *entries)
{
    for (int64_t row = 0; row < matrix->row_count; row++)
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            entries[at] = scaled_entry(scales, matrix, row, at);
}

void scale_right_side(const scaling *scales, const brio_matrix *matrix, const double *right_side,
                      double *scaled)
{
    for (int64_t row = 0; row < matrix->row_count; row++)
        scaled[row] = scales->rows[matrix->first_row + row] * right_side[row];
}

void unscale_solution(const scaling *scales, const brio_matrix *matrix, const double *scaled,
                      double *solution)
{
    for (int64_t row = 0; row < matrix->row_count; row++)
        solution[row] = scales->columns[matrix->first_row + row] * scaled[row];
}
