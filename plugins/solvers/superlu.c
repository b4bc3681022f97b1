/* Supernodal LU by SuperLU. It reads columns, so it is given the transpose and solves with that
 * matrix's transpose. For a complex matrix, both are conjugate transposes. */
#include "arithmetic.h"
#include "common.h"
#include "ordering.h"
#include "runtime.h"
#include "scaling.h"
#include "trial.h"

#include <slu_ddefs.h>
#include <slu_zdefs.h>

/* SuperLU exits if its fixed work arrays, of about this many bytes a row, cannot be had. */
static const double WORK_BYTES = 1000;

typedef struct superlu {
    brio_context *context;
    const brio_matrix *matrix;
    arithmetic form;
    scaling scales;
    superlu_options_t options;
    int *starts;
    int *indices;
    double *entries;
    int *column_steps; /* when each column is eliminated */
    int *row_steps;
    int *tree; /* of the elimination */
    bool factored;
    SuperMatrix lower;
    SuperMatrix upper;
} superlu;

static void free_factors(superlu *solver)
{
    if (solver->factored) {
        Destroy_SuperNode_Matrix(&solver->lower);
        Destroy_CompCol_Matrix(&solver->upper);
    }
    solver->factored = false;
}

static void forget(superlu *solver)
{
    free_factors(solver);
    arithmetic_free(&solver->form);
    scaling_free(&solver->scales);
    free(solver->starts);
    free(solver->indices);
    free(solver->entries);
    free(solver->column_steps);
    free(solver->row_steps);
    free(solver->tree);
    *solver = (superlu){.context = solver->context};
}

static bool allocate(superlu *solver, const brio_matrix *pattern)
{
    solver->starts = NEW_ARRAY(int, pattern->order + 1);
    solver->indices = NEW_ARRAY(int, entry_count(pattern));
    solver->entries = NEW_ARRAY(double, entry_count(pattern) * solver->form.width);
    solver->column_steps = NEW_ARRAY(int, pattern->order);
    solver->row_steps = NEW_ARRAY(int, pattern->order);
    solver->tree = NEW_ARRAY(int, pattern->order);
    return solver->starts && solver->indices && solver->entries && solver->column_steps &&
           solver->row_steps && solver->tree;
}

static brio_status analyse(void *self, const brio_matrix *matrix)
{
    superlu *solver = self;
    forget(solver);
    solver->matrix = matrix;
    if (matrix->order == 0)
        return BRIO_OK;
    if (!prepare_blas() || !arithmetic_choose(&solver->form, matrix))
        return fail_memory(solver->context, matrix);
    const brio_matrix *pattern = &solver->form.pattern;
    /* Its first guess at the size of the factors is a multiple of the matrix's. */
    if (entry_count(pattern) > INT32_MAX / sp_ienv(6))
        return fail_too_large(solver->context, "SuperLU");
    int64_t *sequence = allocate(solver, pattern) ? elimination_sequence(pattern) : NULL;
    if (!sequence)
        return fail_memory(solver->context, matrix);
    for (int k = 0; k < pattern->order; k++) {
        solver->column_steps[sequence[k]] = k;
        solver->starts[k + 1] = (int)pattern->row_starts[k + 1];
    }
    free(sequence);
    for (int64_t at = 0; at < entry_count(pattern); at++)
        solver->indices[at] = (int)pattern->columns[at];
    set_default_options(&solver->options);
    solver->options.SymmetricMode = YES;
    solver->options.DiagPivotThresh = 0.001;
    return BRIO_OK;
}

/* The diagonal of U is kept in the supernodes of L. */
static double smallest_pivot(const superlu *solver)
{
    const SCformat *lower = solver->lower.Store;
    const double *entries = lower->nzval;
    double smallest = INFINITY;
    for (int column = 0; column < solver->form.pattern.order; column++) {
        int within = column - lower->sup_to_col[lower->col_to_sup[column]];
        const double *pivot = entries + (int64_t)solver->form.width * (lower->nzval_colptr[column] + within);
        smallest = fmin(smallest, hypot(pivot[0], solver->form.width == 2 ? pivot[1] : 0));
    }
    return smallest;
}

static Dtype_t number_type(const superlu *solver)
{
    return solver->form.width == 2 ? SLU_Z : SLU_D;
}

/* Returns 0, or the number of a zero pivot, or more than the order if memory ran out. */
static int find_factors(superlu *solver)
{
    int order = (int)solver->form.pattern.order;
    NCformat store = {solver->starts[order], solver->entries, solver->indices, solver->starts};
    SuperMatrix transpose = {SLU_NC, number_type(solver), SLU_GE, order, order, &store};
    SuperMatrix permuted;
    sp_preorder(&solver->options, &transpose, solver->column_steps, solver->tree, &permuted);
    solver->options.Fact = SamePattern;

    SuperLUStat_t statistics;
    GlobalLU_t workspace;
    int info = 0;
    StatInit(&statistics);
    (solver->form.width == 2 ? zgstrf : dgstrf)(
        &solver->options, &permuted, sp_ienv(2), sp_ienv(1), solver->tree, NULL, 0, solver->column_steps,
        solver->row_steps, &solver->lower, &solver->upper, &workspace, &statistics, &info);
    StatFree(&statistics);
    Destroy_CompCol_Permuted(&permuted);
    return info;
}

static brio_status substitute(superlu *solver, bool is_transposed, const double *right_side, double *solution)
{
    int order = (int)solver->form.pattern.order;
    if (order == 0)
        return BRIO_OK;
    const scaling scales = scales_for(&solver->scales, is_transposed);
    scale_right_side(&scales, solver->matrix, right_side, solution);
    DNformat store = {order, solution};
    SuperMatrix vector = {SLU_DN, number_type(solver), SLU_GE, order, 1, &store};
    const trans_t back = solver->form.width == 2 ? CONJ : TRANS;
    SuperLUStat_t statistics;
    int info = 0;
    StatInit(&statistics);
    (solver->form.width == 2 ? zgstrs : dgstrs)(is_transposed ? NOTRANS : back, &solver->lower,
                                                &solver->upper, solver->column_steps, solver->row_steps,
                                                &vector, &statistics, &info);
    StatFree(&statistics);
    unscale_solution(&scales, solver->matrix, solution, solution);
    return info == 0 ? BRIO_OK : brio_fail(solver->context, NULL, "SuperLU refused its argument %d", -info);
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
    superlu *solver = self;
    if (matrix->order == 0)
        return BRIO_OK;
    free_factors(solver);
    if (scaling_find(&solver->scales, solver->context, matrix) != BRIO_OK)
        return BRIO_FAILED;
    pack_entries(&solver->form, &solver->scales, matrix, solver->entries);
    /* It starts with two arrays of numbers and two of indices, each as long as its guess. */
    double guess = (double)sp_ienv(6) * (double)entry_count(&solver->form.pattern);
    double entry_bytes = (double)(solver->form.width * sizeof(double) + sizeof(int));
    if (!can_reserve(WORK_BYTES * (double)matrix->order + 2 * entry_bytes * guess))
        return fail_memory(solver->context, matrix);
    int info = find_factors(solver);
    if (info < 0 || info > solver->form.pattern.order)
        return fail_memory(solver->context, matrix);
    solver->factored = true;
    const trial subject = {solver->context, matrix, &solver->scales, solve, solver};
    return judge_factors(&subject, info > 0 ? 0 : smallest_pivot(solver));
}

static brio_status create(brio_context *context, void **self)
{
    superlu *solver = calloc(1, sizeof *solver);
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
    .name = "superlu",
    .summary = "Sparse LU by SuperLU",
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
