/* Calling a solver plugin, and gathering the matrix for one that cannot share it out. */
#include "algebra/linear-solver.h"

#include "algebra/whole.h"

#include <string.h>

struct BrioLinearSolver {
    BrioInstance *instance;
    const brio_solver *plugin;
    const brio_matrix_free *matrix_free; /* or NULL */
    BrioContext *context;
    double tolerance;

    BrioMatrix *analysed; /* or NULL */
    bool is_factored;
    brio_matrix given; /* the plugin may keep its address */
    int iterations;    /* of the last solve */
    int most_iterations;

    /* All ranks' rows, for a plugin that is not distributed. */
    bool gathers;
    GPtrArray *gathered;   /* the arrays of `given` */
    int64_t *entry_starts; /* of each rank */
};

BrioLinearSolver *brio_linear_solver_new(BrioInstance *instance, double tolerance)
{
    BrioLinearSolver *solver = g_new0(BrioLinearSolver, 1);
    solver->instance = instance;
    solver->plugin = instance->functions;
    solver->matrix_free = brio_component_extension(instance->component, BRIO_MATRIX_FREE);
    solver->context = instance->host->context;
    solver->tolerance = tolerance;
    solver->gathers = solver->context->communicator.count > 1 && !solver->plugin->distributed;
    solver->gathered = g_ptr_array_new_with_free_func(g_free);
    solver->entry_starts = g_new(int64_t, solver->context->communicator.count + 1);
    return solver;
}

void brio_linear_solver_free(BrioLinearSolver *solver)
{
    brio_instance_free(solver->instance);
    g_clear_pointer(&solver->analysed, brio_matrix_unref);
    g_ptr_array_unref(solver->gathered);
    g_free(solver->entry_starts);
    g_free(solver);
}

/* `code` is for a failure that names no key. */
static bool agree(BrioLinearSolver *solver, brio_status status, BrioErrorCode code, GError **error)
{
    const bool succeeded = brio_instance_check(solver->instance, status, code, error);
    return brio_communicator_agree(&solver->context->communicator, succeeded, error);
}

static bool analyse(BrioLinearSolver *solver, BrioMatrix *matrix, GError **error)
{
    BRIO_TIMED(&solver->context->report, BRIO_PHASE_ANALYSE);
    g_clear_pointer(&solver->analysed, brio_matrix_unref);
    solver->given = matrix->sparsity->abi;
    solver->given.entries = matrix->entries;
    if (solver->gathers)
        brio_matrix_gather(matrix, &solver->given, solver->gathered, solver->entry_starts);
    if (agree(solver, solver->plugin->analyse(solver->instance->self, &solver->given), BRIO_ERROR_FINAL,
              error))
        solver->analysed = g_rc_box_acquire(matrix);
    return solver->analysed != NULL;
}

bool brio_linear_solver_is_matrix_free(const BrioLinearSolver *solver)
{
    return solver->matrix_free != NULL;
}

bool brio_linear_solver_accept(BrioLinearSolver *solver, BrioMatrix *matrix)
{
    BRIO_TIMED(&solver->context->report, BRIO_PHASE_ANALYSE);
    if (matrix == solver->analysed)
        return true;
    const bool accepted = solver->matrix_free->accept(solver->instance->self, matrix->cells);
    g_clear_error(&solver->instance->failure);
    if (!accepted)
        return false;
    g_clear_pointer(&solver->analysed, brio_matrix_unref);
    solver->analysed = g_rc_box_acquire(matrix);
    solver->given = matrix->sparsity->abi;
    solver->is_factored = false;
    matrix->multiply = solver->matrix_free->multiply;
    matrix->solver = solver->instance->self;
    return true;
}

bool brio_linear_solver_factor(BrioLinearSolver *solver, BrioMatrix *matrix, GError **error)
{
    solver->is_factored = false;
    if (matrix != solver->analysed && !analyse(solver, matrix, error))
        return false;
    BRIO_TIMED(&solver->context->report, BRIO_PHASE_FACTOR);
    if (solver->gathers)
        brio_gather_into(&solver->context->communicator, (double *)solver->given.entries, matrix->entries,
                         sizeof(double), solver->entry_starts);
    solver->given.symmetric = matrix->is_symmetric;
    void *self = solver->instance->self;
    const brio_status status = matrix->cells
                                   ? solver->matrix_free->factor(self, matrix->cells, matrix->entries)
                                   : solver->plugin->factor(self, &solver->given);
    solver->is_factored = agree(solver, status, BRIO_ERROR_SOLVE, error);
    return solver->is_factored;
}

bool brio_linear_solver_factor_otherwise(BrioLinearSolver *solver)
{
    BRIO_TIMED(&solver->context->report, BRIO_PHASE_FACTOR);
    const brio_solver *plugin = solver->plugin;
    solver->is_factored = !solver->analysed->cells && plugin->factor_otherwise &&
                          plugin->factor_otherwise(solver->instance->self, &solver->given);
    g_clear_error(&solver->instance->failure);
    return solver->is_factored;
}

const BrioMatrix *brio_linear_solver_matrix(const BrioLinearSolver *solver)
{
    return solver->is_factored ? solver->analysed : NULL;
}

bool brio_linear_solver_can_transpose(const BrioLinearSolver *solver)
{
    const brio_solver *plugin = solver->plugin;
    return solver->given.symmetric ||
           (plugin->solve_transposed &&
            (!plugin->can_transpose || plugin->can_transpose(solver->instance->self)));
}

bool brio_linear_solver_solve(BrioLinearSolver *solver, const BrioVector *right_side, BrioVector *solution,
                              double tolerance, GError **error)
{
    return brio_linear_solver_apply(solver, false, brio_vector_entries(right_side),
                                    brio_vector_entries(solution), tolerance, error);
}

bool brio_linear_solver_apply(BrioLinearSolver *solver, bool transposed, const double *right_side,
                              double *entries, double tolerance, GError **error)
{
    BRIO_TIMED(&solver->context->report, BRIO_PHASE_SOLVE);
    const int64_t first = solver->given.first_row;
    const brio_solver *plugin = solver->plugin;
    solver->iterations = 0;
    const brio_status status =
        (transposed && !solver->given.symmetric ? plugin->solve_transposed : plugin->solve)(
            solver->instance->self, right_side + first, entries + first, MAX(tolerance, solver->tolerance),
            &solver->iterations);
    solver->most_iterations = MAX(solver->most_iterations, solver->iterations);
    if (!agree(solver, status, BRIO_ERROR_SOLVE, error))
        return false;
    brio_communicator_share(&solver->context->communicator, entries, sizeof(double),
                            solver->analysed->sparsity->rank_starts);
    return true;
}

bool brio_linear_solver_is_iterative(const BrioLinearSolver *solver)
{
    /* A plugin of ABI 1.0 cannot be asked, but if it is direct it has promised to count no iterations. */
    return solver->plugin->is_iterative ? solver->plugin->is_iterative(solver->instance->self)
                                        : solver->iterations > 0;
}

int brio_linear_solver_most_iterations(const BrioLinearSolver *solver)
{
    return solver->most_iterations;
}
