/* Picks a solver for each matrix from those that are installed, and the next best if that fails. A
 * solver is loaded only once it is picked. Every choice rests on facts that all ranks share. */
#include "common.h"

#include <brio/matrix-free.h>

/* In order of preference. */
typedef enum {
    MULTIGRID, /* only for a Jacobian that is not assembled */
    TINY,
    BELOS,
    CHOLMOD,
    MUMPS_SERIAL,
    UMFPACK,
    MUMPS,
    SUPERLU,
    SUPERLU_DIST,
    AMESOS2,
    LAST_BELOS,
    LAST_DENSE,
    CHOICE_COUNT
} choice;

static const char *const names[CHOICE_COUNT] = {
    [TINY] = "dense",      [BELOS] = "belos",      [CHOLMOD] = "cholmod",  [MUMPS_SERIAL] = "mumps-serial",
    [UMFPACK] = "umfpack", [MUMPS] = "mumps",      [SUPERLU] = "superlu",  [SUPERLU_DIST] = "superlu-dist",
    [AMESOS2] = "amesos2", [LAST_BELOS] = "belos", [LAST_DENSE] = "dense", [MULTIGRID] = "multigrid",
};

/* Up to the first order, a dense LU is over before the BLAS could be loaded. From the second, CHOLMOD
 * and MUMPS repay their start. */
enum { TINY_ORDER = 150, SMALL_ORDER = 3000 };

/* The orders from which iteration beats factorisation, in 2D and in 3D. */
static const int64_t SCALAR_ITERATION[] = {400000, 20000};
static const int64_t SOLID_ITERATION[] = {1000000, 60000};
static const int64_t FLOW_ITERATION[] = {1000000, 60000};
static const int64_t COUPLED_ITERATION[] = {3000000, 300000};

/* And those from which it is best not to assemble, unless factors would be used again. */
static const int64_t MATRIX_FREE_ITERATION[] = {50000, 10000};

/* Up to this many entries in the matrix, a general direct solver that fails gets a second opinion. */
static const int64_t SECOND_OPINION_ENTRIES = 5000000;

/* With less memory than this left, no sparse solver's libraries could be loaded and used. */
static const double LIBRARY_BYTES = 200e6;

typedef struct candidate {
    const brio_solver *functions; /* NULL until borrowed */
    void *self;
    bool missing;
    bool unfit; /* it failed on a matrix that another then solved */
} candidate;

typedef struct automatic {
    brio_context *context;
    const brio_matrix *matrix;
    brio_matrix empty; /* analysing this makes a solver free its memory */
    candidate candidates[CHOICE_COUNT];
    const brio_matrix_free *matrix_free; /* multigrid's */
    choice active;                       /* CHOICE_COUNT before the first */
    choice former;                       /* the one that was active before it */
    bool analysed;                       /* whether the active solver knows the pattern */
    bool unsymmetric;                    /* whether any matrix of this pattern has been */
    unsigned failed;                     /* a bit for each choice that has failed on these entries */
    unsigned rejected;                   /* a bit for each whose solves the kernel has found too inaccurate */
    unsigned reported;                   /* a bit for each choice that the user has been told of */
} automatic;

static bool iteration_pays(const brio_matrix *matrix)
{
    if (matrix->dim < 2)
        return false;
    int velocities = 0;
    int pressures = 0;
    for (int b = 0; b < matrix->block_count; b++) {
        const brio_block *block = &matrix->blocks[b];
        /* Multigrid fails on fourth-order equations, and a surface's factors are small. */
        if (block->continuity == BRIO_C1 || (matrix->block_count == 1 && block->dim < matrix->dim))
            return false;
        velocities += has_role(block, "velocity");
        pressures += has_role(block, "pressure");
    }
    const int64_t *least = COUPLED_ITERATION;
    if (matrix->block_count == 1)
        least = matrix->blocks[0].components == 1 ? SCALAR_ITERATION : SOLID_ITERATION;
    else if (matrix->block_count == 2 && velocities == 1 && pressures == 1)
        least = FLOW_ITERATION;
    return matrix->order >= least[matrix->dim - 2];
}

static bool may_be_definite(const automatic *solver)
{
    for (int b = 0; b < solver->matrix->block_count; b++)
        if (has_role(&solver->matrix->blocks[b], "pressure"))
            return false;
    return !solver->unsymmetric && !is_complex(solver->matrix);
}

static bool suits(const automatic *solver, choice which)
{
    const brio_matrix *matrix = solver->matrix;
    bool alone = matrix->rank_count == 1;
    switch (which) {
    case MULTIGRID:
        return false;
    case TINY:
        return alone && matrix->order <= TINY_ORDER;
    case BELOS:
        return !is_complex(matrix) && iteration_pays(matrix);
    case CHOLMOD:
        return alone && matrix->order >= SMALL_ORDER && may_be_definite(solver);
    case MUMPS_SERIAL:
        return alone && matrix->order >= SMALL_ORDER && matrix->dim > 1;
    case MUMPS:
        return !alone || matrix->order >= SMALL_ORDER;
    case UMFPACK:
    case SUPERLU:
        return alone;
    case LAST_DENSE:
        return alone && matrix->order <= MAX_DENSE_ORDER;
    default:
        return true;
    }
}

static bool is_installed(automatic *solver, choice which)
{
    candidate *it = &solver->candidates[which];
    if (!it->functions && !it->missing) {
        const void *functions = NULL;
        it->missing =
            brio_borrow(solver->context, BRIO_KIND_SOLVER, names[which], &functions, &it->self) != BRIO_OK;
        it->functions = functions;
    }
    return !it->missing;
}

/* Whether it takes only some matrices, so that its failure says little about this one. */
static bool is_special(choice which)
{
    return which == BELOS || which == CHOLMOD;
}

/* Whether it has failed on these entries, or been rejected. */
static bool was_tried(const automatic *solver, choice which)
{
    return (solver->failed | solver->rejected) & 1U << which;
}

/* How many general solvers have been tried on these entries. */
static int verdict_count(const automatic *solver)
{
    int count = 0;
    for (choice which = 0; which < CHOICE_COUNT; which++)
        if (!is_special(which) && was_tried(solver, which))
            count++;
    return count;
}

/* The first general solver's failure is most likely the matrix's fault. Only one more is asked, and only
 * if that is cheap and it chooses its pivots by their size. */
static bool is_worth_trying(const automatic *solver, choice which)
{
    const brio_matrix *matrix = solver->matrix;
    if (was_tried(solver, which) || solver->candidates[which].unfit)
        return false;
    if (verdict_count(solver) == 0)
        return true;
    return verdict_count(solver) == 1 && matrix->rank_count == 1 &&
           entry_count(matrix) <= SECOND_OPINION_ENTRIES && (which == UMFPACK || which == SUPERLU);
}

static void activate(automatic *solver, choice which)
{
    if (which == solver->active)
        return;
    if (solver->active != CHOICE_COUNT) {
        solver->former = solver->active;
        const candidate *former = &solver->candidates[solver->former];
        former->functions->analyse(former->self, &solver->empty);
    }
    solver->active = which;
    solver->analysed = false;
}

static brio_status factor_with(automatic *solver, choice which)
{
    const candidate *it = &solver->candidates[which];
    activate(solver, which);
    if (!solver->analysed && it->functions->analyse(it->self, solver->matrix) != BRIO_OK)
        return BRIO_FAILED;
    solver->analysed = true;
    return it->functions->factor(it->self, solver->matrix);
}

static void report(automatic *solver)
{
    if (solver->reported & 1U << solver->active)
        return;
    solver->reported |= 1U << solver->active;
    char reason[64] = "";
    if (solver->rejected)
        (void)snprintf(reason, sizeof reason, ", since %s was too inaccurate", names[solver->former]);
    else if (solver->failed && solver->former == CHOLMOD)
        (void)snprintf(reason, sizeof reason, ", as it does not suit cholmod");
    else if (solver->failed)
        (void)snprintf(reason, sizeof reason, ", since %s failed", names[solver->former]);
    const bool has_pairs = is_complex(solver->matrix);
    brio_say(solver->context, "linear solver: %s for %lld %sunknowns%s", names[solver->active],
             (long long)solver->matrix->order / (has_pairs ? 2 : 1), has_pairs ? "complex " : "", reason);
}

static brio_status factor_with_best(automatic *solver)
{
    bool is_message_lost = false; /* a search for a missing solver replaces the last one's message */
    for (choice which = 0; which < CHOICE_COUNT; which++) {
        if (!is_worth_trying(solver, which) || !suits(solver, which))
            continue;
        if (!is_installed(solver, which)) {
            is_message_lost = true;
            continue;
        }
        is_message_lost = false;
        if (factor_with(solver, which) == BRIO_OK) {
            report(solver);
            return BRIO_OK;
        }
        solver->failed |= 1U << which;
    }
    if (verdict_count(solver) > 0) {
        if (is_message_lost)
            factor_with(solver, solver->active);
        return BRIO_FAILED;
    }
    if (!can_reserve(LIBRARY_BYTES))
        return fail_memory(solver->context, solver->matrix);
    return brio_fail(
        solver->context, "plugin",
        "no solver that loads takes this matrix on %d rank(s). \"brio list\" says why any was "
        "rejected; if none was, install libmumps-dev and libsuitesparse-dev, and build Brio again",
        solver->matrix->rank_count);
}

/* The choice waits for the entries, and with them the symmetry. */
static brio_status analyse(void *self, const brio_matrix *matrix)
{
    static const int64_t no_rows[1] = {0};
    automatic *solver = self;
    solver->matrix = matrix;
    solver->empty = (brio_matrix){
        .size = sizeof(brio_matrix),
        .row_starts = no_rows,
        .rank_count = matrix->rank_count,
        .communicator = matrix->communicator,
    };
    solver->analysed = false;
    solver->unsymmetric = false;
    return BRIO_OK;
}

static bool accept_cells(void *self, const brio_cell_jacobian *jacobian)
{
    automatic *solver = self;
    const brio_matrix *rows = jacobian->rows;
    const bool pays =
        rows->dim > 1 && rows->blocks[0].dim == rows->dim &&
        (jacobian->is_reused ? iteration_pays(rows) : rows->order >= MATRIX_FREE_ITERATION[rows->dim - 2]);
    if (!pays || !is_installed(solver, MULTIGRID))
        return false;
    const brio_component *found = brio_find_component(solver->context, BRIO_KIND_SOLVER, names[MULTIGRID]);
    solver->matrix_free = found->extension ? found->extension(BRIO_MATRIX_FREE) : NULL;
    if (!solver->matrix_free || !solver->matrix_free->accept(solver->candidates[MULTIGRID].self, jacobian))
        return false;
    analyse(solver, rows);
    activate(solver, MULTIGRID);
    solver->failed = 0;
    solver->rejected = 0;
    report(solver);
    return true;
}

static brio_status factor_cells(void *self, const brio_cell_jacobian *jacobian, double *diagonal)
{
    const automatic *solver = self;
    return solver->matrix_free->factor(solver->candidates[MULTIGRID].self, jacobian, diagonal);
}

static void multiply(void *self, const double *x, double *product)
{
    const automatic *solver = self;
    solver->matrix_free->multiply(solver->candidates[MULTIGRID].self, x, product);
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    automatic *solver = self;
    solver->unsymmetric |= !matrix->symmetric;
    solver->failed = 0;
    solver->rejected = 0;
    return matrix->order == 0 ? BRIO_OK : factor_with_best(solver);
}

/* The next matrix starts from the best again: this one may be from a Newton step that has gone astray. */
static bool factor_otherwise(void *self, const brio_matrix *matrix)
{
    automatic *solver = self;
    if (matrix->order == 0)
        return false;
    solver->rejected |= 1U << solver->active;
    return factor_with_best(solver) == BRIO_OK;
}

static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations)
{
    automatic *solver = self;
    *iterations = 0;
    if (solver->matrix->order == 0)
        return BRIO_OK;
    for (;;) {
        const candidate *it = &solver->candidates[solver->active];
        if (it->functions->solve(it->self, right_side, solution, tolerance, iterations) == BRIO_OK)
            break;
        solver->failed |= 1U << solver->active;
        if (!is_special(solver->active) || factor_with_best(solver) != BRIO_OK)
            return BRIO_FAILED;
    }
    for (choice which = 0; which < CHOICE_COUNT; which++)
        solver->candidates[which].unfit |= is_special(which) && solver->failed & 1U << which;
    return BRIO_OK;
}

static bool can_transpose(void *self)
{
    const automatic *solver = self;
    if (solver->matrix && solver->matrix->order == 0)
        return true;
    if (solver->active == CHOICE_COUNT)
        return false;
    const candidate *it = &solver->candidates[solver->active];
    return it->functions->solve_transposed &&
           (!it->functions->can_transpose || it->functions->can_transpose(it->self));
}

static brio_status solve_transposed(void *self, const double *right_side, double *solution, double tolerance,
                                    int *iterations)
{
    automatic *solver = self;
    *iterations = 0;
    if (solver->matrix->order == 0)
        return BRIO_OK;
    if (!can_transpose(solver))
        return brio_fail(solver->context, "plugin",
                         "the solver in use cannot solve with a transpose; use mumps or umfpack");
    const candidate *it = &solver->candidates[solver->active];
    return it->functions->solve_transposed(it->self, right_side, solution, tolerance, iterations);
}

static bool is_iterative(void *self)
{
    const automatic *solver = self;
    if (solver->active == CHOICE_COUNT)
        return false;
    const candidate *it = &solver->candidates[solver->active];
    return it->functions->is_iterative && it->functions->is_iterative(it->self);
}

static brio_status create(brio_context *context, void **self)
{
    automatic *solver = calloc(1, sizeof *solver);
    if (!solver)
        return brio_fail(context, NULL, "out of memory");
    solver->context = context;
    solver->active = CHOICE_COUNT;
    *self = solver;
    return BRIO_OK;
}

static const brio_solver functions = {
    .size = sizeof functions,
    .distributed = true,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
    .is_iterative = is_iterative,
    .factor_otherwise = factor_otherwise,
    .solve_transposed = solve_transposed,
    .can_transpose = can_transpose,
};

static const void *extension(const char *name)
{
    static const brio_matrix_free matrix_free = {sizeof matrix_free, accept_cells, factor_cells, multiply};
    return strcmp(name, BRIO_MATRIX_FREE) == 0 ? &matrix_free : NULL;
}

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = "automatic",
    .summary = "The installed solver that best suits the size, fields and symmetry of each matrix",
    .functions = &functions,
    .create = create,
    .destroy = free,
    .extension = extension,
};

BRIO_PLUGIN(&component);
