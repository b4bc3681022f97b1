/* Multifrontal LU by UMFPACK. It reads columns, so it is given the transpose and solves with that
 * matrix's transpose. For a complex matrix, both are conjugate transposes. */
#include "arithmetic.h"
#include "common.h"
#include "ordering.h"
#include "runtime.h"
#include "scaling.h"
#include "trial.h"

#include <umfpack.h>

typedef struct umfpack {
    brio_context *context;
    const brio_matrix *matrix;
    arithmetic form;
    scaling scales;
    double control[UMFPACK_CONTROL];
    void *symbolic;
    void *numeric;
    double *right_side;
} umfpack;

static brio_status check(const umfpack *solver, int64_t status)
{
    if (status == UMFPACK_OK)
        return BRIO_OK;
    if (status == UMFPACK_WARNING_singular_matrix)
        return brio_fail_singular(solver->context);
    if (status == UMFPACK_ERROR_out_of_memory || status == UMFPACK_ERROR_ordering_failed)
        return fail_memory(solver->context, solver->matrix);
    return brio_fail(solver->context, NULL, "UMFPACK failed with status %d; try another solver", (int)status);
}

static void free_factors(umfpack *solver)
{
    (solver->form.width == 2 ? umfpack_zl_free_numeric : umfpack_dl_free_numeric)(&solver->numeric);
}

static void forget(umfpack *solver)
{
    free_factors(solver);
    (solver->form.width == 2 ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic)(&solver->symbolic);
    arithmetic_free(&solver->form);
    scaling_free(&solver->scales);
    free(solver->right_side);
    solver->right_side = NULL;
}

/* Whether most entries have a mirror image, judging by a sample of the rows. */
static bool is_nearly_symmetric(const brio_matrix *matrix)
{
    int64_t seen = 0;
    int64_t mirrored = 0;
    for (int64_t row = 0; row < matrix->order; row += 1 + matrix->order / 500) {
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            seen++;
            mirrored += find_entry(matrix, matrix->columns[at], row) >= 0;
        }
    }
    return 2 * mirrored >= seen;
}

static int64_t find_structure(umfpack *solver, const int64_t *sequence)
{
    const brio_matrix *pattern = &solver->form.pattern;
    if (solver->form.width == 2)
        return umfpack_zl_qsymbolic(pattern->order, pattern->order, pattern->row_starts, pattern->columns,
                                    NULL, NULL, sequence, &solver->symbolic, solver->control, NULL);
    return umfpack_dl_qsymbolic(pattern->order, pattern->order, pattern->row_starts, pattern->columns, NULL,
                                sequence, &solver->symbolic, solver->control, NULL);
}

static int64_t find_factors(umfpack *solver, const double *entries, double *info)
{
    const brio_matrix *pattern = &solver->form.pattern;
    if (solver->form.width == 2)
        return umfpack_zl_numeric(pattern->row_starts, pattern->columns, entries, NULL, solver->symbolic,
                                  &solver->numeric, solver->control, info);
    return umfpack_dl_numeric(pattern->row_starts, pattern->columns, entries, solver->symbolic,
                              &solver->numeric, solver->control, info);
}

/* Left to itself, UMFPACK takes the zero diagonal of a saddle point as a reason to give up diagonal
 * pivots, and fills in twice as much. */
static brio_status analyse(void *self, const brio_matrix *matrix)
{
    umfpack *solver = self;
    forget(solver);
    solver->matrix = matrix;
    if (matrix->order == 0)
        return BRIO_OK;
    if (!prepare_blas())
        return fail_memory(solver->context, matrix);
    solver->right_side = NEW_ARRAY(double, matrix->order);
    if (!solver->right_side || !arithmetic_choose(&solver->form, matrix))
        return fail_memory(solver->context, matrix);
    int64_t *sequence = NULL;
    solver->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_UNSYMMETRIC;
    if (is_nearly_symmetric(&solver->form.pattern)) {
        solver->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
        sequence = elimination_sequence(&solver->form.pattern);
        if (!sequence)
            return fail_memory(solver->context, matrix);
    }
    int64_t status = find_structure(solver, sequence);
    free(sequence);
    return check(solver, status);
}

static brio_status substitute(umfpack *solver, bool is_transposed, const double *right_side, double *solution)
{
    if (solver->matrix->order == 0)
        return BRIO_OK;
    const scaling scales = scales_for(&solver->scales, is_transposed);
    const int system = is_transposed ? UMFPACK_A : UMFPACK_At;
    scale_right_side(&scales, solver->matrix, right_side, solver->right_side);
    int64_t status = 0;
    if (solver->form.width == 2)
        status = umfpack_zl_solve(system, NULL, NULL, NULL, NULL, solution, NULL, solver->right_side, NULL,
                                  solver->numeric, solver->control, NULL);
    else
        status = umfpack_dl_solve(system, NULL, NULL, NULL, solution, solver->right_side, solver->numeric,
                                  solver->control, NULL);
    unscale_solution(&scales, solver->matrix, solution, solution);
    return check(solver, status);
}

static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations)
{
    (void)tolerance;
    *iterations = 0;
    return substitute(self, false, right_side, solution);
}

static brio_status solve_transposed(void *self, const double *right_side, double *solution, double tolerance,
                                    int *iterations)
{
    (void)tolerance;
    *iterations = 0;
    return substitute(self, true, right_side, solution);
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    umfpack *solver = self;
    if (matrix->order == 0)
        return BRIO_OK;
    free_factors(solver);
    if (scaling_find(&solver->scales, solver->context, matrix) != BRIO_OK)
        return BRIO_FAILED;
    double *entries = NEW_ARRAY(double, entry_count(matrix) / solver->form.width);
    if (!entries)
        return fail_memory(solver->context, matrix);
    pack_entries(&solver->form, &solver->scales, matrix, entries);
    double info[UMFPACK_INFO];
    int64_t status = find_factors(solver, entries, info);
    free(entries);
    if (check(solver, status) != BRIO_OK)
        return BRIO_FAILED;
    const trial subject = {solver->context, matrix, &solver->scales, solve, solver};
    return judge_factors(&subject, info[UMFPACK_UMIN]);
}

static brio_status create(brio_context *context, void **self)
{
    umfpack *solver = calloc(1, sizeof *solver);
    if (!solver)
        return brio_fail(context, NULL, "out of memory");
    solver->context = context;
    umfpack_dl_defaults(solver->control);
    solver->control[UMFPACK_IRSTEP] = 0;
    solver->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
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
    .name = "umfpack",
    .summary = "Sparse LU by UMFPACK",
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
