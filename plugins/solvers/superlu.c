/* Supernodal LU by SuperLU. It reads columns, so it is given the transpose and solves with that
 * matrix's transpose. */
#include "common.h"
#include "ordering.h"
#include "runtime.h"
#include "scaling.h"
#include "trial.h"

#include <slu_ddefs.h>

/* SuperLU exits if its fixed work arrays, of about this many bytes a row, cannot be had. */
static const double WORK_BYTES = 1000;

typedef struct superlu {
    brio_context *context;
    const brio_matrix *matrix;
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
    scaling_free(&solver->scales);
    free(solver->starts);
    free(solver->indices);
    free(solver->entries);
    free(solver->column_steps);
    free(solver->row_steps);
    free(solver->tree);
    *solver = (superlu){.context = solver->context};
}

static bool allocate(superlu *solver, const brio_matrix *matrix)
{
    solver->starts = NEW_ARRAY(int, matrix->order + 1);
    solver->indices = NEW_ARRAY(int, entry_count(matrix));
    solver->entries = NEW_ARRAY(double, entry_count(matrix));
    solver->column_steps = NEW_ARRAY(int, matrix->order);
    solver->row_steps = NEW_ARRAY(int, matrix->order);
    solver->tree = NEW_ARRAY(int, matrix->order);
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
    if (!prepare_blas())
        return fail_memory(solver->context, matrix);
    /* Its first guess at the size of the factors is a multiple of the matrix's. */
    if (entry_count(matrix) > INT32_MAX / sp_ienv(6))
        return fail_too_large(solver->context, "SuperLU");
    int64_t *sequence = allocate(solver, matrix) ? elimination_sequence(matrix) : NULL;
    if (!sequence)
        return fail_memory(solver->context, matrix);
    for (int k = 0; k < matrix->order; k++) {
        solver->column_steps[sequence[k]] = k;
        solver->starts[k + 1] = (int)matrix->row_starts[k + 1];
    }
    free(sequence);
    for (int64_t at = 0; at < entry_count(matrix); at++)
        solver->indices[at] = (int)matrix->columns[at];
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
    for (int column = 0; column < solver->matrix->order; column++) {
        int within = column - lower->sup_to_col[lower->col_to_sup[column]];
        smallest = fmin(smallest, fabs(entries[lower->nzval_colptr[column] + within]));
    }
    return smallest;
}

/* Returns 0, or the number of a zero pivot, or more than the order if memory ran out. */
static int find_factors(superlu *solver)
{
    int order = (int)solver->matrix->order;
    NCformat store = {solver->starts[order], solver->entries, solver->indices, solver->starts};
    SuperMatrix transpose = {SLU_NC, SLU_D, SLU_GE, order, order, &store};
    SuperMatrix permuted;
    sp_preorder(&solver->options, &transpose, solver->column_steps, solver->tree, &permuted);
    solver->options.Fact = SamePattern;

    SuperLUStat_t statistics;
    GlobalLU_t workspace;
    int info = 0;
    StatInit(&statistics);
    dgstrf(&solver->options, &permuted, sp_ienv(2), sp_ienv(1), solver->tree, NULL, 0, solver->column_steps,
           solver->row_steps, &solver->lower, &solver->upper, &workspace, &statistics, &info);
    StatFree(&statistics);
    Destroy_CompCol_Permuted(&permuted);
    return info;
}

static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations)
{
    (void)tolerance;
    superlu *solver = self;
    int order = (int)solver->matrix->order;
    *iterations = 0;
    if (order == 0)
        return BRIO_OK;
    scale_right_side(&solver->scales, solver->matrix, right_side, solution);
    DNformat store = {order, solution};
    SuperMatrix vector = {SLU_DN, SLU_D, SLU_GE, order, 1, &store};
    SuperLUStat_t statistics;
    int info = 0;
    StatInit(&statistics);
    dgstrs(TRANS, &solver->lower, &solver->upper, solver->column_steps, solver->row_steps, &vector,
           &statistics, &info);
    StatFree(&statistics);
    unscale_solution(&solver->scales, solver->matrix, solution, solution);
    return info == 0 ? BRIO_OK : brio_fail(solver->context, NULL, "SuperLU refused its argument %d", -info);
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    superlu *solver = self;
    if (matrix->order == 0)
        return BRIO_OK;
    free_factors(solver);
    if (scaling_find(&solver->scales, solver->context, matrix) != BRIO_OK)
        return BRIO_FAILED;
    scale_entries(&solver->scales, matrix, solver->entries);
    /* It starts with two arrays of numbers and two of indices, each as long as its guess. */
    double guess = (double)sp_ienv(6) * (double)entry_count(matrix);
    if (!can_reserve(WORK_BYTES * (double)matrix->order + 2 * (sizeof(double) + sizeof(int)) * guess))
        return fail_memory(solver->context, matrix);
    int info = find_factors(solver);
    if (info < 0 || info > matrix->order)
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
