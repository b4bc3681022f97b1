/* Multifrontal LU, or L D L^T for a symmetric matrix, by MUMPS. With SERIAL defined it is built on the
 * library's sequential edition, which needs no MPI. Indices count from 1, as in MUMPS's manual. */
#include "arithmetic.h"
#include "common.h"
#include "ordering.h"
#include "ranks.h"
#include "runtime.h"
#include "scaling.h"
#include "trial.h"

#include <dmumps_c.h>
#include <zmumps_c.h>

/* The real and the complex edition's structs differ only in what their pointers point to, so one serves. */
_Static_assert(sizeof(DMUMPS_STRUC_C) == sizeof(ZMUMPS_STRUC_C) &&
                   offsetof(DMUMPS_STRUC_C, wk_user) == offsetof(ZMUMPS_STRUC_C, wk_user),
               "the editions of MUMPS have different layouts");

#ifdef SERIAL
#define NAME "mumps-serial"
#define SUMMARY "Sparse LU or LDL^T by MUMPS, without MPI"
#define DISTRIBUTED false
#else
#define NAME "mumps"
#define SUMMARY "Sparse LU or LDL^T by MUMPS, spread over the ranks"
#define DISTRIBUTED true
#endif

#define ICNTL(i) icntl[(i)-1]
#define CNTL(i) cntl[(i)-1]
#define INFO(i) info[(i)-1]
#define INFOG(i) infog[(i)-1]
#define RINFOG(i) rinfog[(i)-1]

enum { JOB_END = -2, JOB_START = -1, JOB_ANALYSE = 1, JOB_FACTOR = 2, JOB_SOLVE = 3 };
enum { UNSYMMETRIC = 0, SYMMETRIC = 2 };
enum { ORDERING_GIVEN = 1, ORDERING_PORD = 4, ORDERING_QAMD = 6 };
enum { MAX_RETRIES = 8 };

/* The values of INFOG(1) that these controls can lead to, from the manual's "Error diagnostics". */
enum {
    NO_MEMORY_FOR_ANALYSIS_REALS = -5,
    SINGULAR_IN_STRUCTURE = -6,
    NO_MEMORY_FOR_ANALYSIS_INTEGERS = -7,
    TOO_FEW_INTEGERS_TO_FACTOR = -8,
    TOO_FEW_REALS_TO_FACTOR = -9,
    SINGULAR_IN_VALUE = -10,
    TOO_FEW_REALS_TO_SOLVE = -11,
    NO_MEMORY = -13,
    TOO_FEW_INTEGERS_TO_SOLVE = -14,
    SEND_BUFFER_TOO_SMALL = -17,
    RECEIVE_BUFFER_TOO_SMALL = -20,
    ORDERING_EXCEEDS_32_BITS = -51,
};

typedef struct mumps {
    brio_context *context;
    const brio_matrix *matrix;
    arithmetic form;
    scaling scales;
    int64_t *sequence; /* the rows in the order of elimination; NULL on several ranks */
    MUMPS_INT *steps;  /* its inverse */
    bool started;      /* whether `library` holds an analysis */
    DMUMPS_STRUC_C library;
    MUMPS_INT *rows; /* this rank's triplets */
    MUMPS_INT *columns;
    double *entries;
    double *vector;    /* global */
    double *workspace; /* for the factors and the fronts */
} mumps;

/* Returns the error code, which is the same on all ranks and negative for a failure. */
static int run(mumps *solver, int job)
{
    solver->library.job = job;
    if (solver->form.width == 2)
        zmumps_c((ZMUMPS_STRUC_C *)&solver->library);
    else
        dmumps_c(&solver->library);
    return solver->library.INFOG(1);
}

static bool needs_more_workspace(int code)
{
    return code == TOO_FEW_INTEGERS_TO_FACTOR || code == TOO_FEW_REALS_TO_FACTOR ||
           code == TOO_FEW_INTEGERS_TO_SOLVE || code == TOO_FEW_REALS_TO_SOLVE ||
           code == SEND_BUFFER_TOO_SMALL || code == RECEIVE_BUFFER_TOO_SMALL;
}

static brio_status check(const mumps *solver, int code)
{
    if (code >= 0)
        return BRIO_OK;
    if (code == SINGULAR_IN_STRUCTURE || code == SINGULAR_IN_VALUE)
        return brio_fail_singular(solver->context);
    if (code == NO_MEMORY_FOR_ANALYSIS_REALS || code == NO_MEMORY_FOR_ANALYSIS_INTEGERS ||
        code == NO_MEMORY || needs_more_workspace(code))
        return fail_memory(solver->context, solver->matrix);
    if (code == ORDERING_EXCEEDS_32_BITS)
        return fail_too_large(solver->context, "MUMPS's ordering");
    return brio_fail(solver->context, NULL, "MUMPS failed with error %d (%d); try another solver", code,
                     solver->library.INFOG(2));
}

static void end_library(mumps *solver)
{
    if (solver->started)
        run(solver, JOB_END);
    free(solver->workspace);
    solver->workspace = NULL;
    solver->started = false;
}

static void forget(mumps *solver)
{
    end_library(solver);
    arithmetic_free(&solver->form);
    scaling_free(&solver->scales);
    free(solver->sequence);
    free(solver->steps);
    free(solver->rows);
    free(solver->columns);
    free(solver->entries);
    free(solver->vector);
    *solver = (mumps){.context = solver->context};
}

static bool order_rows(mumps *solver)
{
    const brio_matrix *pattern = &solver->form.pattern;
    solver->sequence = elimination_sequence(pattern);
    solver->steps = solver->sequence ? NEW_ARRAY(MUMPS_INT, pattern->order) : NULL;
    for (int64_t k = 0; solver->steps && k < pattern->order; k++)
        solver->steps[solver->sequence[k]] = (MUMPS_INT)k + 1;
    return solver->steps != NULL;
}

/* MUMPS's own analysis waits until the symmetry is known. */
static brio_status analyse(void *self, const brio_matrix *matrix)
{
    mumps *solver = self;
    forget(solver);
    solver->matrix = matrix;
    if (matrix->order == 0)
        return BRIO_OK;
    if (ranks_any(matrix, !prepare_blas() || !arithmetic_choose(&solver->form, matrix)))
        return fail_memory(solver->context, matrix);
    if (matrix->order >= INT32_MAX)
        return fail_too_large(solver->context, "MUMPS");
    if (matrix->rank_count == 1 && !order_rows(solver))
        return fail_memory(solver->context, matrix);
    const int64_t count = entry_count(&solver->form.pattern);
    solver->rows = NEW_ARRAY(MUMPS_INT, count);
    solver->columns = NEW_ARRAY(MUMPS_INT, count);
    solver->entries = NEW_ARRAY(double, count * solver->form.width);
    solver->vector = NEW_ARRAY(double, matrix->order);
    if (ranks_any(matrix, !solver->rows || !solver->columns || !solver->entries || !solver->vector))
        return fail_memory(solver->context, matrix);
    return BRIO_OK;
}

/* Hands over the scaled entries, or those of the lower triangle. MUMPS sorts them by their steps, which
 * takes a quarter of a factorisation unless they come nearly so. */
static void set_entries(mumps *solver)
{
    const brio_matrix *matrix = solver->matrix;
    DMUMPS_STRUC_C *library = &solver->library;
    const int width = solver->form.width;
    const brio_matrix *pattern = &solver->form.pattern;
    int64_t count = 0;
    for (int64_t k = 0; k < pattern->row_count; k++) {
        const int64_t row = solver->sequence ? solver->sequence[k] : k;
        int64_t source = matrix->row_starts[width * row];
        for (int64_t at = pattern->row_starts[row]; at < pattern->row_starts[row + 1]; at++) {
            if (library->sym == SYMMETRIC && pattern->columns[at] > pattern->first_row + row)
                break;
            solver->rows[count] = (MUMPS_INT)(pattern->first_row + row + 1);
            solver->columns[count] = (MUMPS_INT)(pattern->columns[at] + 1);
            double *entry = solver->entries + width * count++;
            entry[0] = scaled_entry(&solver->scales, matrix, width * row, source++);
            if (width == 2)
                entry[1] = -scaled_entry(&solver->scales, matrix, width * row, source++);
        }
    }
    library->n = (MUMPS_INT)pattern->order;
    library->nnz = library->nnz_loc = count;
    library->irn = library->irn_loc = solver->rows;
    library->jcn = library->jcn_loc = solver->columns;
    library->a = library->a_loc = solver->entries;
}

static void set_controls(mumps *solver)
{
    const brio_matrix *matrix = solver->matrix;
    DMUMPS_STRUC_C *library = &solver->library;
    for (int i = 1; i <= 4; i++)
        library->ICNTL(i) = 0; /* no printing */
    library->ICNTL(6) = 0;     /* no permutation to a heavy diagonal */
    library->ICNTL(8) = 0;     /* no scaling */
    library->ICNTL(12) = 1;    /* no pairing of pivots before the ordering */
    library->ICNTL(13) = 1;    /* no ScaLAPACK for the last front, which would miss a null pivot */
    library->ICNTL(14) = 30;   /* per cent of extra workspace, for delayed pivots */
    library->ICNTL(18) = matrix->rank_count > 1 ? 3 : 0; /* each rank gives its own entries */
    library->ICNTL(24) = 1;                              /* count the pivots below -CNTL(3) */
    library->CNTL(3) = -negligible_pivot(matrix);
    library->CNTL(1) = 0.001; /* the least size of a pivot beside the rest of its column */

    library->perm_in = solver->steps;
    if (solver->steps)
        library->ICNTL(7) = ORDERING_GIVEN;
    else
        library->ICNTL(7) =
            matrix->dim == 3 && solver->form.pattern.order > 20000 ? ORDERING_PORD : ORDERING_QAMD;
}

/* Left to itself, MUMPS takes fresh pages for each factorisation, and spends a third of its time on
 * their faults. Like its other sizes, a negative length counts in millions. */
static bool reserve_workspace(mumps *solver, double length)
{
    double millions = ceil(length / 1e6);
    double bytes = sizeof(double) * 1e6 * millions * solver->form.width;
    free(solver->workspace);
    return_freed_memory((size_t)bytes);
    solver->workspace = has_room(bytes) ? malloc((size_t)bytes) : NULL;
    solver->library.wk_user = solver->workspace;
    solver->library.lwk_user = -(MUMPS_INT)millions;
    return !ranks_any(solver->matrix, !solver->workspace);
}

/* PORD counts the graph's edges in 32 bits, and QAMD in 64. */
static int run_analysis(mumps *solver)
{
    int code = run(solver, JOB_ANALYSE);
    if (code != ORDERING_EXCEEDS_32_BITS)
        return code;
    solver->library.ICNTL(7) = ORDERING_QAMD;
    return run(solver, JOB_ANALYSE);
}

/* A symmetric real form is a Hermitian matrix, for which MUMPS has no mode. */
static brio_status start_library(mumps *solver)
{
    const brio_matrix *matrix = solver->matrix;
    int communicator;
    if (ranks_start(solver->context, matrix, &communicator) != BRIO_OK)
        return BRIO_FAILED;
    solver->library = (DMUMPS_STRUC_C){
        .sym = matrix->symmetric && solver->form.width == 1 ? SYMMETRIC : UNSYMMETRIC,
        .par = 1,
        .comm_fortran = communicator,
    };
    if (check(solver, run(solver, JOB_START)) != BRIO_OK)
        return BRIO_FAILED;
    solver->started = true;
    set_controls(solver);
    set_entries(solver);
    brio_status status = check(solver, run_analysis(solver));
    double estimate = solver->library.INFO(8);
    if (status == BRIO_OK && !reserve_workspace(solver, estimate < 0 ? -1e6 * estimate : estimate + 1))
        status = fail_memory(solver->context, matrix);
    if (status != BRIO_OK)
        end_library(solver);
    return status;
}

/* Factors the entries at hand again, in twice the workspace. */
static int factor_in_more_space(mumps *solver)
{
    solver->library.ICNTL(14) *= 2;
    if (reserve_workspace(solver, -2e6 * solver->library.lwk_user))
        return run(solver, JOB_FACTOR);
    end_library(solver);
    return NO_MEMORY;
}

/* The first rank holds the right side and receives the solution. MUMPS solves with the plain transpose, and
 * A^H x = b is A^T conj(x) = conj(b). */
static int run_solve(mumps *solver, bool is_transposed, const double *right_side)
{
    const brio_matrix *matrix = solver->matrix;
    const scaling scales = scales_for(&solver->scales, is_transposed);
    scale_right_side(&scales, matrix, right_side, solver->vector + matrix->first_row);
    ranks_gather(matrix, solver->vector);
    if (is_transposed)
        conjugate(&solver->form, solver->vector, solver->form.pattern.order);
    solver->library.rhs = solver->vector;
    solver->library.ICNTL(9) = is_transposed ? 0 : 1;
    return run(solver, JOB_SOLVE);
}

/* A solve works in what the factors leave of the workspace, which cannot grow beneath them. */
static brio_status substitute(mumps *solver, bool is_transposed, const double *right_side, double *solution)
{
    const brio_matrix *matrix = solver->matrix;
    if (matrix->order == 0)
        return BRIO_OK;
    int code = run_solve(solver, is_transposed, right_side);
    for (int retry = 0; retry < MAX_RETRIES && needs_more_workspace(code); retry++) {
        code = factor_in_more_space(solver);
        if (code >= 0)
            code = run_solve(solver, is_transposed, right_side);
    }
    ranks_broadcast(matrix, solver->vector);
    if (is_transposed)
        conjugate(&solver->form, solver->vector, solver->form.pattern.order);
    const scaling scales = scales_for(&solver->scales, is_transposed);
    unscale_solution(&scales, matrix, solver->vector + matrix->first_row, solution);
    return check(solver, code);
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

/* INFOG(28) counts the negligible pivots. RINFOG(19) is the modulus of the smallest pivot; older releases
 * leave it at 0. */
static brio_status judge(mumps *solver)
{
    if (solver->library.INFOG(28) > 0)
        return brio_fail_singular(solver->context);
    const brio_matrix *matrix = solver->matrix;
    const trial subject = {solver->context, matrix, &solver->scales, solve, solver};
    double pivot = solver->library.RINFOG(19);
    ranks_maximum(matrix, &pivot, 1);
    return pivot > negligible_pivot(matrix) ? judge_factors(&subject, pivot) : try_factors(&subject);
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    mumps *solver = self;
    if (matrix->order == 0)
        return BRIO_OK;
    if (scaling_find(&solver->scales, solver->context, matrix) != BRIO_OK)
        return BRIO_FAILED;
    /* An unsymmetric analysis serves for both kinds, so the mode changes at most once for a pattern. */
    if (solver->library.sym == SYMMETRIC && !matrix->symmetric)
        end_library(solver);
    if (solver->started)
        set_entries(solver);
    else if (start_library(solver) != BRIO_OK)
        return BRIO_FAILED;

    int code = run(solver, JOB_FACTOR);
    for (int retry = 0; retry < MAX_RETRIES && needs_more_workspace(code); retry++)
        code = factor_in_more_space(solver);
    if (check(solver, code) != BRIO_OK)
        return BRIO_FAILED;
    return judge(solver);
}

static brio_status create(brio_context *context, void **self)
{
    mumps *solver = calloc(1, sizeof *solver);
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
    .distributed = DISTRIBUTED,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
    .solve_transposed = solve_transposed,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = NAME,
    .summary = SUMMARY,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
