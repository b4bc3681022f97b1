/* Supernodal LU on a grid of ranks, by SuperLU_DIST.
 *
 * Its pivots are fixed by the analysis, and its search for a heavy diagonal would gather the matrix.
 * So it pivots on the diagonal and enlarges a pivot that is too small. The factors are then those of
 * a nearby matrix, which is why this solver, alone of all, keeps the library's iterative refinement. */
#include "arithmetic.h"
#include "common.h"
#include "ranks.h"
#include "runtime.h"
#include "scaling.h"
#include "trial.h"

#include <superlu_ddefs.h>
#include <superlu_zdefs.h>

/* It aborts if memory runs out. It takes about this many bytes for each of the matrix's entries. */
static const double ENTRY_BYTES = 300;

typedef struct superlu_dist {
    brio_context *context;
    const brio_matrix *matrix;
    arithmetic form;
    scaling scales;
    int_t order;
    NRformat_loc store;
    bool started;  /* whether the rest is set up */
    bool factored; /* whether `factors` holds any */
    gridinfo_t grid;
    superlu_dist_options_t options;
    /* The library's names begin with d for real numbers, and with z for complex ones. */
    struct {
        dScalePermstruct_t permutations;
        dLUstruct_t factors;
        dSOLVEstruct_t communication;
    } d;
    struct {
        zScalePermstruct_t permutations;
        zLUstruct_t factors;
        zSOLVEstruct_t communication;
    } z;
} superlu_dist;

static void end_solves(superlu_dist *solver)
{
    if (!solver->options.SolveInitialized)
        return;
    if (solver->form.width == 2)
        zSolveFinalize(&solver->options, &solver->z.communication);
    else
        dSolveFinalize(&solver->options, &solver->d.communication);
}

static void end_library(superlu_dist *solver)
{
    end_solves(solver);
    if (solver->form.width == 2) {
        if (solver->factored)
            zDestroy_LU(solver->order, &solver->grid, &solver->z.factors);
        zLUstructFree(&solver->z.factors);
        zScalePermstructFree(&solver->z.permutations);
    } else {
        if (solver->factored)
            dDestroy_LU(solver->order, &solver->grid, &solver->d.factors);
        dLUstructFree(&solver->d.factors);
        dScalePermstructFree(&solver->d.permutations);
    }
    superlu_gridexit(&solver->grid);
}

static void forget(superlu_dist *solver)
{
    if (solver->started)
        end_library(solver);
    arithmetic_free(&solver->form);
    scaling_free(&solver->scales);
    free(solver->store.rowptr);
    free(solver->store.colind);
    free(solver->store.nzval);
    *solver = (superlu_dist){.context = solver->context};
}

static void start_library(superlu_dist *solver, MPI_Comm communicator)
{
    int rank_count = solver->matrix->rank_count;
    int grid_rows = (int)sqrt(rank_count);
    while (rank_count % grid_rows != 0)
        grid_rows--;
    superlu_gridinit(communicator, grid_rows, rank_count / grid_rows, &solver->grid);
    set_default_options_dist(&solver->options);
    solver->options.Equil = NO;
    solver->options.RowPerm = NOROWPERM;
    solver->options.ColPerm = solver->order > 1000 ? METIS_AT_PLUS_A : MMD_AT_PLUS_A;
    solver->options.ReplaceTinyPivot = YES;
    solver->options.IterRefine = SLU_DOUBLE;
    solver->options.PrintStat = NO;
    if (solver->form.width == 2) {
        zScalePermstructInit(solver->order, solver->order, &solver->z.permutations);
        zLUstructInit(solver->order, &solver->z.factors);
    } else {
        dScalePermstructInit(solver->order, solver->order, &solver->d.permutations);
        dLUstructInit(solver->order, &solver->d.factors);
    }
    solver->started = true;
}

static brio_status analyse(void *self, const brio_matrix *matrix)
{
    superlu_dist *solver = self;
    forget(solver);
    solver->matrix = matrix;
    if (matrix->order == 0)
        return BRIO_OK;
    if (ranks_any(matrix, !prepare_blas() || !arithmetic_choose(&solver->form, matrix)))
        return fail_memory(solver->context, matrix);
    int communicator;
    if (ranks_start(solver->context, matrix, &communicator) != BRIO_OK)
        return BRIO_FAILED;
    if (ranks_any(matrix, entry_count(matrix) > INT32_MAX / 2 / matrix->rank_count))
        return fail_too_large(solver->context, "SuperLU_DIST");
    const brio_matrix *pattern = &solver->form.pattern;
    solver->order = (int_t)pattern->order;
    solver->store = (NRformat_loc){
        .nnz_loc = (int_t)entry_count(pattern),
        .m_loc = (int_t)pattern->row_count,
        .fst_row = (int_t)pattern->first_row,
        .rowptr = NEW_ARRAY(int_t, pattern->row_count + 1),
        .colind = NEW_ARRAY(int_t, entry_count(pattern)),
        .nzval = NEW_ARRAY(double, entry_count(pattern) * solver->form.width),
    };
    if (ranks_any(matrix, !solver->store.rowptr || !solver->store.colind || !solver->store.nzval))
        return fail_memory(solver->context, matrix);
    start_library(solver, MPI_Comm_f2c(communicator));
    return BRIO_OK;
}

/* Factors, solves or both, as options.Fact says. Returns 0, or the number of a zero pivot, or more
 * than the order if memory ran out. */
static int run(superlu_dist *solver, double *vector, int vector_count)
{
    const Dtype_t type = solver->form.width == 2 ? SLU_Z : SLU_D;
    SuperMatrix matrix = {SLU_NR_loc, type, SLU_GE, solver->order, solver->order, &solver->store};
    SuperLUStat_t statistics;
    double backward_error;
    int info = 0;
    PStatInit(&statistics);
    int levels = swap_openmp_levels(0);
    if (type == SLU_Z)
        pzgssvx(&solver->options, &matrix, &solver->z.permutations, (doublecomplex *)vector,
                solver->store.m_loc, vector_count, &solver->grid, &solver->z.factors,
                &solver->z.communication, &backward_error, &statistics, &info);
    else
        pdgssvx(&solver->options, &matrix, &solver->d.permutations, vector, solver->store.m_loc, vector_count,
                &solver->grid, &solver->d.factors, &solver->d.communication, &backward_error, &statistics,
                &info);
    swap_openmp_levels(levels);
    PStatFree(&statistics);
    return info;
}

static brio_status check(const superlu_dist *solver, int info)
{
    if (ranks_any(solver->matrix, info < 0 || info > solver->order))
        return fail_memory(solver->context, solver->matrix);
    return ranks_any(solver->matrix, info > 0) ? brio_fail_singular(solver->context) : BRIO_OK;
}

static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations)
{
    (void)tolerance;
    superlu_dist *solver = self;
    *iterations = 0;
    if (solver->order == 0)
        return BRIO_OK;
    scale_right_side(&solver->scales, solver->matrix, right_side, solution);
    solver->options.Fact = FACTORED;
    brio_status status = check(solver, run(solver, solution, 1));
    unscale_solution(&solver->scales, solver->matrix, solution, solution);
    return status;
}

/* Factors, and returns what run() does. */
static int find_factors(superlu_dist *solver)
{
    const brio_matrix *pattern = &solver->form.pattern;
    /* The library renumbers and reorders its copy, so the pattern is written afresh. */
    for (int64_t row = 0; row < pattern->row_count; row++)
        solver->store.rowptr[row + 1] = (int_t)pattern->row_starts[row + 1];
    for (int64_t at = 0; at < entry_count(pattern); at++)
        solver->store.colind[at] = (int_t)pattern->columns[at];
    double *entries = solver->store.nzval;
    pack_entries(&solver->form, &solver->scales, solver->matrix, entries);
    conjugate(&solver->form, entries, entry_count(pattern));
    end_solves(solver);
    solver->options.Fact = solver->factored ? SamePattern_SameRowPerm : DOFACT;
    int info = run(solver, NULL, 0);
    solver->factored = info >= 0 && info <= solver->order;
    return info;
}

/* A saddle point needs its small pivots enlarged, but those of a slender body are true and must stay. So
 * if one treatment fails, the other is tried, and kept for the next matrix. */
static brio_status factor(void *self, const brio_matrix *matrix)
{
    superlu_dist *solver = self;
    if (matrix->order == 0)
        return BRIO_OK;
    if (scaling_find(&solver->scales, solver->context, matrix) != BRIO_OK)
        return BRIO_FAILED;
    if (!solver->factored && ranks_any(matrix, !has_room(ENTRY_BYTES * (double)entry_count(matrix))))
        return fail_memory(solver->context, matrix);
    const trial subject = {solver->context, matrix, &solver->scales, solve, solver};
    for (int attempt = 0; attempt < 2; attempt++) {
        int info = find_factors(solver);
        if (ranks_any(matrix, !solver->factored))
            return fail_memory(solver->context, matrix);
        if (!ranks_any(matrix, info > 0) && try_factors(&subject) == BRIO_OK)
            return BRIO_OK;
        solver->options.ReplaceTinyPivot = solver->options.ReplaceTinyPivot == YES ? NO : YES;
    }
    return brio_fail(solver->context, NULL,
                     "the matrix is singular, or needs the pivoting that superlu-dist lacks and mumps has");
}

static brio_status create(brio_context *context, void **self)
{
    superlu_dist *solver = calloc(1, sizeof *solver);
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
    .distributed = true,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = "superlu-dist",
    .summary = "Sparse LU with static pivots by SuperLU_DIST, spread over the ranks",
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
