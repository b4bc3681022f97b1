/* Finds out by one solve whether a factored matrix is singular. */
#include "trial.h"

#include "common.h"
#include "ranks.h"

/* Between 1 and 2, so that it is far from orthogonal to the constants, the commonest null vector. */
static double trial_entry(int64_t row)
{
    return 1.5 + 0.5 * sin((double)row * (double)row + 1);
}

static bool leaves_residual(const brio_matrix *matrix, const scaling *scales, const double *solution)
{
    for (int64_t row = 0; row < matrix->row_count; row++) {
        double residual = trial_entry(matrix->first_row + row);
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            residual -= scaled_entry(scales, matrix, row, at) * solution[matrix->columns[at]];
        if (!(fabs(residual) < 1e-3))
            return true;
    }
    return false;
}

brio_status try_factors(brio_context *context, const brio_matrix *matrix, const scaling *scales,
                        scaled_solve *solve, void *solver)
{
    double *vector = NEW_ARRAY(double, matrix->order);
    if (ranks_any(matrix, !vector)) {
        free(vector);
        return fail_memory(context, matrix);
    }
    for (int64_t row = matrix->first_row; row < matrix->first_row + matrix->row_count; row++)
        vector[row] = trial_entry(row);
    brio_status status = solve(solver, vector + matrix->first_row);
    if (status == BRIO_OK) {
        ranks_gather(matrix, vector);
        if (ranks_any(matrix, leaves_residual(matrix, scales, vector)))
            status = brio_fail_singular(context);
    }
    free(vector);
    return status;
}
