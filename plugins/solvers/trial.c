/* Finds out by iterative refinement whether a factored matrix is singular. Sizes are those of the
 * equilibrated system (R A C) y = b, where x = C y. */
#include "trial.h"

#include "common.h"
#include "ranks.h"

/* If z^T R A = 0 and |z| = 1, no residual is shorter than |z.b|, which for the b below is 0.3 or more on
 * average. So a residual with a 2-norm below this shows that the matrix is regular. */
static const double CLEAR_RESIDUAL = 1e-3;

/* For a null vector z, rounding leaves a pivot of about epsilon |z|^2 / z_k^2, where k is the unknown that
 * is eliminated last. That is far above epsilon if z is a rotation and k lies near its axis. */
static const double DOUBTFUL_PIVOT = 1e-6;

/* Rounding makes one change small by chance now and then, but hardly three. */
enum { REFINEMENTS = 3 };

/* Each array but x has only this rank's rows. */
typedef struct vectors {
    double *b;
    double *x;
    double *residual; /* R^-1 b - A x */
    double *correction;
    double residual_norm; /* of R times the residual */
} vectors;

/* Between 1 and 2, so that it is far from orthogonal to the constants, the commonest null vector. */
static double trial_entry(int64_t row)
{
    return 1.5 + 0.5 * sin((double)row * (double)row + 1);
}

static void find_residual(const trial *subject, vectors *v)
{
    const brio_matrix *matrix = subject->matrix;
    double square = 0;
    for (int64_t row = 0; row < matrix->row_count; row++) {
        double scale = subject->scales->rows[matrix->first_row + row];
        v->residual[row] = v->b[row] / scale;
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            v->residual[row] -= matrix->entries[at] * v->x[matrix->columns[at]];
        square += pow(scale * v->residual[row], 2);
    }
    ranks_sum(matrix, &square, 1);
    v->residual_norm = sqrt(square);
}

/* The 2-norm of C^-1 u, given this rank's rows of u. */
static double scaled_norm(const trial *subject, const double *u)
{
    const brio_matrix *matrix = subject->matrix;
    double square = 0;
    for (int64_t row = 0; row < matrix->row_count; row++)
        square += pow(u[row] / subject->scales->columns[matrix->first_row + row], 2);
    ranks_sum(matrix, &square, 1);
    return sqrt(square);
}

/* Sets x = 0, and returns |b|. */
static double start(const trial *subject, vectors *v)
{
    memset(v->x, 0, subject->matrix->order * sizeof(double));
    find_residual(subject, v);
    return v->residual_norm;
}

/* x += M^-1 (R^-1 b - A x), where M^-1 is the solver. */
static brio_status improve(const trial *subject, vectors *v)
{
    const brio_matrix *matrix = subject->matrix;
    int iterations = 0;
    double tolerance = 0.25 * CLEAR_RESIDUAL / v->residual_norm;
    if (subject->solve(subject->self, v->residual, v->correction, tolerance, &iterations) != BRIO_OK)
        return BRIO_FAILED;
    for (int64_t row = 0; row < matrix->row_count; row++)
        v->x[matrix->first_row + row] += v->correction[row];
    ranks_gather(matrix, v->x);
    find_residual(subject, v);
    return isfinite(v->residual_norm) ? BRIO_OK : brio_fail_singular(subject->context);
}

/* b += |b| y / |y|. The solution y lies along the vector that the matrix shrinks most, so the next one
 * shows the whole condition number. */
static void aim_right_side(const trial *subject, vectors *v, double b_norm)
{
    const brio_matrix *matrix = subject->matrix;
    const double *x = v->x + matrix->first_row;
    const double *scales = subject->scales->columns + matrix->first_row;
    double factor = b_norm / scaled_norm(subject, x);
    for (int64_t row = 0; row < matrix->row_count; row++)
        v->b[row] += factor * x[row] / scales[row];
}

static brio_status require_contraction(const trial *subject, vectors *v)
{
    double b_norm = start(subject, v);
    for (int step = 0; step <= REFINEMENTS; step++) {
        if (improve(subject, v) != BRIO_OK)
            return BRIO_FAILED;
        double y_norm = scaled_norm(subject, v->x + subject->matrix->first_row);
        bool contracts = step == 0 || scaled_norm(subject, v->correction) < MAX_REFINEMENT_CHANGE * y_norm;
        if (!contracts || is_lost_in_rounding(b_norm, y_norm))
            return brio_fail_singular(subject->context);
        if (v->residual_norm < CLEAR_RESIDUAL)
            break;
    }
    return BRIO_OK;
}

static brio_status run_trial(const trial *subject, vectors *v)
{
    const brio_matrix *matrix = subject->matrix;
    for (int64_t row = 0; row < matrix->row_count; row++)
        v->b[row] = trial_entry(matrix->first_row + row);
    double b_norm = start(subject, v);
    if (improve(subject, v) != BRIO_OK)
        return BRIO_FAILED;
    if (v->residual_norm < CLEAR_RESIDUAL)
        return BRIO_OK;
    aim_right_side(subject, v, b_norm);
    return require_contraction(subject, v);
}

brio_status try_factors(const trial *subject)
{
    const brio_matrix *matrix = subject->matrix;
    int64_t rows = matrix->row_count;
    double *all = NEW_ARRAY(double, 3 * rows + matrix->order);
    if (ranks_any(matrix, !all)) {
        free(all);
        return fail_memory(subject->context, matrix);
    }
    vectors v = {.b = all, .residual = all + rows, .correction = all + 2 * rows, .x = all + 3 * rows};
    brio_status status = run_trial(subject, &v);
    free(all);
    return status;
}

brio_status judge_factors(const trial *subject, double smallest_pivot)
{
    if (smallest_pivot <= negligible_pivot(subject->matrix))
        return brio_fail_singular(subject->context);
    return smallest_pivot < DOUBTFUL_PIVOT ? try_factors(subject) : BRIO_OK;
}
