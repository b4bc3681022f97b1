/* Finds the scales of rows and columns by Ruiz's iteration, from a start that favours the diagonal.
 *
 * A saddle-point matrix [F G; D 0] has many equilibria, in most of which F is negligible and no
 * diagonal pivot is acceptable. So the start gives F a unit diagonal and fits the constraints to it. */
#include "scaling.h"

#include "common.h"
#include "ranks.h"

enum { MAX_SWEEPS = 30, FITTING_SWEEPS = 200 };

/* Fields whose tilts differ by fewer binary digits than this are left to Ruiz's iteration. */
static const double LEAST_TILT = 12;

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

/* norms[r][f] is the largest entry of block (r, f). `blocks` gets the block of each row of all ranks. */
static void measure_blocks(const brio_matrix *matrix, double *blocks, double *norms)
{
    const int64_t count = matrix->block_count;
    for (int64_t row = 0; row < matrix->row_count; row++)
        blocks[matrix->first_row + row] = matrix->row_blocks[row];
    ranks_gather(matrix, blocks);
    for (int64_t row = 0; row < matrix->row_count; row++)
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            double *norm = &norms[matrix->row_blocks[row] * count + (int64_t)blocks[matrix->columns[at]]];
            *norm = fabs(matrix->entries[at]) > *norm ? fabs(matrix->entries[at]) : *norm;
        }
    ranks_maximum(matrix, norms, count * count);
}

/* Minus the mean of log2(norm) + other, over the blocks of one row or column that are not zero. */
static double fit_exponent(const double *norms, int64_t stride, const double *others, int count)
{
    double sum = 0;
    int terms = 0;
    for (int k = 0; k < count; k++)
        if (norms[k * stride] > 0) {
            sum += ilogb(norms[k * stride]) + others[k];
            terms++;
        }
    return terms > 0 ? -sum / terms : 0;
}

/* The diagonal fixes only the product of a field's two scales. Their quotient depends on the units of the
 * field and of its equation, and may hide a coupling. Curtis and Reid's exponents, which minimise the sum of
 * (log2(norm_rf) + r_r + c_f)^2, undo any units. So the rows of f gain the tilt (r_f - c_f) / 2, and its
 * columns lose it. `work` has block_count + 2 zeros for each block. */
static void tilt_fields(scaling *scales, const brio_matrix *matrix, double *blocks, double *work)
{
    const int count = matrix->block_count;
    double *r = work;
    double *c = r + count;
    double *norms = c + count;
    measure_blocks(matrix, blocks, norms);
    for (int sweep = 0; sweep < FITTING_SWEEPS; sweep++)
        for (int f = 0; f < count; f++) {
            r[f] = fit_exponent(norms + (int64_t)f * count, 1, c, count);
            c[f] = fit_exponent(norms + f, count, r, count);
        }
    double least = INFINITY;
    double most = -INFINITY;
    for (int f = 0; f < count; f++) {
        least = fmin(least, (r[f] - c[f]) / 2);
        most = fmax(most, (r[f] - c[f]) / 2);
    }
    for (int64_t i = 0; i < matrix->order && most - least >= LEAST_TILT; i++) {
        const int f = (int)blocks[i];
        const int tilt = (int)lround((r[f] - c[f] - least - most) / 2);
        scales->rows[i] = ldexp(scales->rows[i], tilt);
        scales->columns[i] = ldexp(scales->columns[i], -tilt);
    }
}

/* Whether a diagonal entry is only what rounding has left of a zero, as in pure advection. It is compared
 * with the entries of its own field, which have its units. */
static bool is_rounding(const brio_matrix *matrix, int64_t row, double diagonal)
{
    for (int64_t at = matrix->row_starts[row]; matrix->row_blocks && at < matrix->row_starts[row + 1]; at++) {
        const int64_t other = matrix->columns[at] - matrix->first_row;
        if (diagonal < 64 * DBL_EPSILON * fabs(matrix->entries[at]) && other >= 0 &&
            other < matrix->row_count && matrix->row_blocks[other] == matrix->row_blocks[row])
            return true;
    }
    return false;
}

static void start_from_diagonal(scaling *scales, const brio_matrix *matrix, double *sizes, double *work)
{
    for (int64_t row = 0; row < matrix->row_count; row++) {
        double diagonal = diagonal_modulus(matrix, row);
        if (diagonal > 0 && !is_pressure(matrix, row) &&
            (matrix->symmetric || !is_rounding(matrix, row, diagonal)))
            scales->rows[matrix->first_row + row] = inverse_root(diagonal);
    }
    ranks_maximum(matrix, scales->rows, matrix->order);
    memcpy(scales->columns, scales->rows, matrix->order * sizeof(double));
    if (!matrix->symmetric && matrix->block_count > 1)
        tilt_fields(scales, matrix, sizes, work);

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
    double *work = NEW_ARRAY(double, (int64_t)matrix->block_count *(matrix->block_count + 2));
    if (ranks_any(matrix, !scales->rows || !sizes || !work)) {
        free(work);
        free(sizes);
        return fail_memory(context, matrix);
    }
    scales->columns = scales->rows + matrix->order;
    start_from_diagonal(scales, matrix, sizes, work);
    free(work);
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
