/* Gaussian elimination with partial pivoting on a full matrix. It loads no library, which makes it
 * the fastest solver for the smallest problems. */
#include "common.h"
#include "scaling.h"
#include "trial.h"

typedef struct dense {
    brio_context *context;
    const brio_matrix *matrix;
    scaling scales;
    double *factors; /* by rows: L below the diagonal, U on and above it */
    int64_t *swaps;  /* step k exchanged row k with row swaps[k] */
} dense;

static void forget(dense *solver)
{
    free(solver->factors);
    free(solver->swaps);
    scaling_free(&solver->scales);
    *solver = (dense){.context = solver->context};
}

static brio_status analyse(void *self, const brio_matrix *matrix)
{
    dense *solver = self;
    forget(solver);
    if (matrix->order > MAX_DENSE_ORDER)
        return brio_fail(
            solver->context, "plugin",
            "dense takes at most %d unknowns, and the problem has %lld; use a sparse solver such "
            "as umfpack (Debian's libsuitesparse-dev)",
            MAX_DENSE_ORDER, (long long)matrix->order);
    solver->matrix = matrix;
    solver->factors = NEW_ARRAY(double, matrix->order * matrix->order);
    solver->swaps = NEW_ARRAY(int64_t, matrix->order);
    return solver->factors && solver->swaps ? BRIO_OK : fail_memory(solver->context, matrix);
}

static void swap(double *first, double *second, int64_t count)
{
    for (int64_t j = 0; j < count; j++) {
        double kept = first[j];
        first[j] = second[j];
        second[j] = kept;
    }
}

/* Overwrites the n by n matrix a with its factors, and returns the modulus of the smallest pivot. It
 * stops at one that is zero. */
static double eliminate(int64_t n, double *a, int64_t *swaps)
{
    double smallest = INFINITY;
    for (int64_t k = 0; k < n; k++) {
        swaps[k] = k;
        for (int64_t i = k + 1; i < n; i++)
            if (fabs(a[i * n + k]) > fabs(a[swaps[k] * n + k]))
                swaps[k] = i;
        swap(&a[k * n], &a[swaps[k] * n], n);
        smallest = fmin(smallest, fabs(a[k * n + k]));
        if (smallest == 0)
            return 0;
        for (int64_t i = k + 1; i < n; i++) {
            if (a[i * n + k] == 0)
                continue;
            double multiplier = a[i * n + k] / a[k * n + k];
            a[i * n + k] = multiplier;
            for (int64_t j = k + 1; j < n; j++)
                a[i * n + j] -= multiplier * a[k * n + j];
        }
    }
    return smallest;
}

static brio_status solve(void *self, const double *right_side, double *x, double tolerance, int *iterations)
{
    (void)tolerance;
    dense *solver = self;
    int64_t n = solver->matrix->order;
    const double *a = solver->factors;
    scale_right_side(&solver->scales, solver->matrix, right_side, x);
    for (int64_t i = 0; i < n; i++) {
        swap(&x[i], &x[solver->swaps[i]], 1);
        for (int64_t j = 0; j < i; j++)
            x[i] -= a[i * n + j] * x[j];
    }
    for (int64_t i = n - 1; i >= 0; i--) {
        for (int64_t j = i + 1; j < n; j++)
            x[i] -= a[i * n + j] * x[j];
        x[i] /= a[i * n + i];
    }
    unscale_solution(&solver->scales, solver->matrix, x, x);
    *iterations = 0;
    return BRIO_OK;
}

/* P A = L U, so A^T = U^T L^T P. */
static brio_status solve_transposed(void *self, const double *right_side, double *x, double tolerance,
                                    int *iterations)
{
    (void)tolerance;
    dense *solver = self;
    int64_t n = solver->matrix->order;
    const double *a = solver->factors;
    const scaling scales = scales_for(&solver->scales, true);
    scale_right_side(&scales, solver->matrix, right_side, x);
    for (int64_t i = 0; i < n; i++) {
        x[i] /= a[i * n + i];
        for (int64_t j = i + 1; j < n; j++)
            x[j] -= a[i * n + j] * x[i];
    }
    for (int64_t i = n - 1; i >= 0; i--) {
        for (int64_t j = 0; j < i; j++)
            x[j] -= a[i * n + j] * x[i];
        swap(&x[i], &x[solver->swaps[i]], 1);
    }
    unscale_solution(&scales, solver->matrix, x, x);
    *iterations = 0;
    return BRIO_OK;
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    dense *solver = self;
    int64_t n = matrix->order;
    if (scaling_find(&solver->scales, solver->context, matrix) != BRIO_OK)
        return BRIO_FAILED;
    memset(solver->factors, 0, n * n * sizeof(double));
    for (int64_t row = 0; row < n; row++)
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            solver->factors[row * n + matrix->columns[at]] = scaled_entry(&solver->scales, matrix, row, at);
    const trial subject = {solver->context, matrix, &solver->scales, solve, solver};
    return judge_factors(&subject, eliminate(n, solver->factors, solver->swaps));
}

static brio_status create(brio_context *context, void **self)
{
    dense *solver = calloc(1, sizeof *solver);
    if (!solver)
        return brio_fail(context, NULL, "out of memory");
    solver->context = context;
    *self = solver;
    return BRIO_OK;
}

static void destroy(void *self)
{
    forget(self);
    free(self);
}

static const brio_solver functions = {
    .size = sizeof functions,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
    .solve_transposed = solve_transposed,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = "dense",
    .summary = "LU of the full matrix, for a few hundred unknowns",
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
