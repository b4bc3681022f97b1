/* Supernodal Cholesky factorisation by CHOLMOD, of A or of -A. It is given the matrix already permuted,
 * in the form that it factors, which spares it several transposes. */
#include "common.h"
#include "ordering.h"
#include "runtime.h"
#include "scaling.h"
#include "trial.h"

#include <cholmod.h>

typedef struct cholesky {
    brio_context *context;
    const brio_matrix *matrix;
    scaling scales;
    double sign;       /* of the diagonal */
    int64_t *sequence; /* the rows in the order of elimination */
    int64_t *steps;    /* its inverse */
    double *right_side;
    cholmod_common common;
    cholmod_factor *factors;
} cholesky;

static void forget(cholesky *solver)
{
    cholmod_l_free_factor(&solver->factors, &solver->common);
    cholmod_l_free_work(&solver->common);
    scaling_free(&solver->scales);
    free(solver->sequence);
    free(solver->steps);
    free(solver->right_side);
    solver->sequence = solver->steps = NULL;
    solver->right_side = NULL;
}

/* CHOLMOD's own analysis waits for the first matrix that may be definite. */
static brio_status analyse(void *self, const brio_matrix *matrix)
{
    cholesky *solver = self;
    forget(solver);
    solver->matrix = matrix;
    if (matrix->order == 0)
        return BRIO_OK;
    if (!prepare_blas())
        return fail_memory(solver->context, matrix);
    solver->sequence = elimination_sequence(matrix);
    solver->steps = NEW_ARRAY(int64_t, matrix->order);
    solver->right_side = NEW_ARRAY(double, matrix->order);
    if (!solver->sequence || !solver->steps || !solver->right_side)
        return fail_memory(solver->context, matrix);
    for (int64_t k = 0; k < matrix->order; k++)
        solver->steps[solver->sequence[k]] = k;
    return BRIO_OK;
}

static brio_status fail_indefinite(const cholesky *solver)
{
    return brio_fail(
        solver->context, NULL,
        "the matrix is singular or indefinite, and cholmod takes only definite ones; try umfpack");
}

/* 1 or -1 if the whole diagonal has that sign, and otherwise 0. */
static double diagonal_sign(const brio_matrix *matrix)
{
    double sign = diagonal_entry(matrix, 0) > 0 ? 1 : -1;
    for (int64_t row = 0; row < matrix->order; row++)
        if (sign * diagonal_entry(matrix, row) <= 0)
            return 0;
    return sign;
}

/* The lower triangle by columns, scaled and permuted. */
static cholmod_sparse *scaled_triangle(cholesky *solver)
{
    const brio_matrix *matrix = solver->matrix;
    const int64_t *steps = solver->steps;
    int64_t count = 0;
    for (int64_t row = 0; row < matrix->order; row++)
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            count += steps[matrix->columns[at]] >= steps[row];
    cholmod_sparse *triangle = cholmod_l_allocate_sparse(matrix->order, matrix->order, count, false, true, -1,
                                                         CHOLMOD_REAL, &solver->common);
    if (!triangle)
        return NULL;
    int64_t *starts = triangle->p;
    int64_t *indices = triangle->i;
    double *entries = triangle->x;
    count = 0;
    for (int64_t k = 0; k < matrix->order; k++) {
        int64_t row = solver->sequence[k];
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            if (steps[matrix->columns[at]] >= k) {
                indices[count] = steps[matrix->columns[at]];
                entries[count++] = solver->sign * scaled_entry(&solver->scales, matrix, row, at);
            }
        }
        starts[k + 1] = count;
    }
    return triangle;
}

static bool allocate_factors(cholmod_factor *factors, cholmod_common *common)
{
    if (!factors->is_super)
        return true;
    size_t bytes = sizeof(double) * factors->xsize;
    return_freed_memory(bytes);
    return has_room((double)bytes) &&
           cholmod_l_change_factor(CHOLMOD_REAL, true, true, true, true, factors, common);
}

static bool find_structure(cholesky *solver, cholmod_sparse *triangle)
{
    solver->factors = cholmod_l_analyze(triangle, &solver->common);
    if (solver->factors && !allocate_factors(solver->factors, &solver->common))
        cholmod_l_free_factor(&solver->factors, &solver->common);
    return solver->factors != NULL;
}

static bool find_factors(cholesky *solver, cholmod_sparse *triangle)
{
    int levels = swap_openmp_levels(0);
    cholmod_l_factorize(triangle, solver->factors, &solver->common);
    swap_openmp_levels(levels);
    return solver->common.status >= CHOLMOD_OK;
}

static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations)
{
    (void)tolerance;
    cholesky *solver = self;
    const brio_matrix *matrix = solver->matrix;
    *iterations = 0;
    if (matrix->order == 0)
        return BRIO_OK;
    scale_right_side(&solver->scales, matrix, right_side, solution);
    for (int64_t k = 0; k < matrix->order; k++)
        solver->right_side[k] = solver->sign * solution[solver->sequence[k]];
    cholmod_dense b = {.nrow = matrix->order,
                       .ncol = 1,
                       .nzmax = matrix->order,
                       .d = matrix->order,
                       .x = solver->right_side,
                       .xtype = CHOLMOD_REAL,
                       .dtype = CHOLMOD_DOUBLE};
    cholmod_dense *y = cholmod_l_solve(CHOLMOD_A, solver->factors, &b, &solver->common);
    if (!y)
        return fail_memory(solver->context, matrix);
    for (int64_t k = 0; k < matrix->order; k++)
        solution[solver->sequence[k]] = ((const double *)y->x)[k];
    unscale_solution(&solver->scales, matrix, solution, solution);
    cholmod_l_free_dense(&y, &solver->common);
    return BRIO_OK;
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    cholesky *solver = self;
    if (matrix->order == 0)
        return BRIO_OK;
    if (scaling_find(&solver->scales, solver->context, matrix) != BRIO_OK)
        return BRIO_FAILED;
    if (!matrix->symmetric)
        return brio_fail(solver->context, "plugin",
                         "cholmod takes only symmetric matrices, and this one is not; use umfpack");
    solver->sign = diagonal_sign(matrix);
    if (solver->sign == 0)
        return fail_indefinite(solver);
    cholmod_sparse *triangle = scaled_triangle(solver);
    bool done =
        triangle && (solver->factors || find_structure(solver, triangle)) && find_factors(solver, triangle);
    cholmod_l_free_sparse(&triangle, &solver->common);
    if (!done)
        return fail_memory(solver->context, matrix);
    /* The estimate is the smallest pivot over the largest, and 0 if one was not positive. */
    double pivot = cholmod_l_rcond(solver->factors, &solver->common);
    if (pivot <= negligible_pivot(matrix))
        return fail_indefinite(solver);
    const trial subject = {solver->context, matrix, &solver->scales, solve, solver};
    return judge_factors(&subject, pivot);
}

static brio_status create(brio_context *context, void **self)
{
    cholesky *solver = calloc(1, sizeof *solver);
    if (!solver)
        return brio_fail(context, NULL, "out of memory");
    solver->context = context;
    cholmod_l_start(&solver->common);
    solver->common.print = 0;
    solver->common.nmethods = 1;
    solver->common.method[0].ordering = CHOLMOD_NATURAL;
    solver->common.postorder = false;
    solver->common.supernodal_switch = 70; /* operations an entry, from which supernodes repay their upkeep */

    solver->common.final_ll = true; /* L D L^T without pivoting would accept an indefinite matrix */
    solver->common.quick_return_if_not_posdef = true;
    *self = solver;
    return BRIO_OK;
}

static void destroy(void *self)
{
    cholesky *solver = self;
    forget(solver);
    cholmod_l_finish(&solver->common);
    free(solver);
}

static const brio_solver functions = {
    .size = sizeof functions,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
    .solve_transposed = solve,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = "cholmod",
    .summary = "Sparse Cholesky by CHOLMOD, for symmetric definite matrices",
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
