/* Whole matrices in and out, and further instances of linear solvers. */
#include "run/factors.h"

#include "algebra/whole.h"
#include "discrete/operators.h"
#include "read/solvers.h"
#include "run/calls.h"
#include "run/solving.h"

#include <string.h>

/* It owns both. */
struct brio_factors {
    BrioLinearSolver *solver;
    BrioMatrix *matrix; /* NULL before the first */
    int layout_count;   /* the problem's, for that */
};

void brio_factors_free(brio_factors *factors)
{
    brio_linear_solver_free(factors->solver);
    g_clear_pointer(&factors->matrix, brio_matrix_unref);
    g_free(factors);
}

static brio_result view_jacobian(brio_discrete *table, brio_jacobian *jacobian, brio_sparse *view)
{
    BrioRun *run = (BrioRun *)table;
    if (!brio_table_is_current(table, jacobian, __func__))
        return brio_table_return(table, NULL);
    const BrioMatrix *matrix = (const BrioMatrix *)jacobian;
    brio_matrix whole = matrix->sparsity->abi;
    whole.entries = matrix->entries;
    if (whole.rank_count > 1)
        brio_matrix_gather(matrix, &whole, run->gathered, NULL);
    *view = (brio_sparse){sizeof *view, whole.order, whole.row_starts, whole.columns, whole.entries,
                          false,        false};
    return brio_table_return(table, NULL);
}

static brio_result new_factors(brio_discrete *table, const char *name, brio_factors **made)
{
    GError *error = NULL;
    BrioLinearSolver *solver = brio_solver_read(brio_table_problem(table)->model, name, true, &error);
    *made = solver ? g_memdup2(&(brio_factors){solver, NULL, 0}, sizeof(brio_factors)) : NULL;
    if (solver)
        g_hash_table_add(((BrioRun *)table)->factors, *made);
    return brio_table_return(table, error);
}

static bool is_live(brio_discrete *table, const brio_factors *factors, const char *function)
{
    return brio_table_expect(table, g_hash_table_contains(((BrioRun *)table)->factors, factors), function,
                             "factors that have not been freed");
}

static void free_factors(brio_discrete *table, brio_factors *factors)
{
    if (factors && is_live(table, factors, __func__))
        g_hash_table_remove(((BrioRun *)table)->factors, factors);
}

static bool take_matrix(BrioDiscrete *discrete, brio_factors *factors, const brio_sparse *given,
                        GError **error)
{
    if (factors->layout_count != discrete->layout_count ||
        (factors->matrix && !brio_sparsity_matches(factors->matrix->sparsity, given)))
        g_clear_pointer(&factors->matrix, brio_matrix_unref);
    factors->layout_count = discrete->layout_count;
    if (!factors->matrix) {
        const BrioSparsity *model = brio_discrete_sparsity(discrete, error);
        g_autoptr(BrioSparsity) sparsity = model ? brio_sparsity_like(model, given) : NULL;
        factors->matrix = sparsity ? brio_matrix_new(sparsity, error) : NULL;
    }
    if (!brio_communicator_agree(&discrete->model->context->communicator, factors->matrix, error) ||
        !factors->matrix)
        return false;
    const BrioSparsity *sparsity = factors->matrix->sparsity;
    memcpy(factors->matrix->entries, given->entries + given->row_starts[sparsity->abi.first_row],
           brio_sparsity_entry_count(sparsity) * sizeof(double));
    factors->matrix->is_symmetric = given->symmetric;
    return true;
}

static brio_result factor_sparse(brio_discrete *table, brio_factors *factors, const brio_sparse *matrix)
{
    const int count = brio_table_problem(table)->state->layout->unknown_count;
    GError *error = NULL;
    if (is_live(table, factors, __func__) &&
        brio_table_expect(table, count > 0 && matrix->order > 0 && matrix->order % count == 0, __func__,
                          "a matrix with as many rows for each unknown") &&
        take_matrix(brio_table_problem(table), factors, matrix, &error))
        brio_linear_solver_factor(factors->solver, factors->matrix, &error);
    return brio_table_return(table, error);
}

static BrioLinearSolver *solver_of(const brio_discrete *table, const brio_factors *factors)
{
    return factors ? factors->solver : brio_table_problem(table)->newton->solver;
}

static bool can_solve(brio_discrete *table, brio_factors *factors, bool transposed)
{
    if (factors && !is_live(table, factors, __func__))
        return false;
    const int made_on = factors ? factors->layout_count : ((BrioRun *)table)->factored_layout;
    return made_on == brio_table_problem(table)->layout_count &&
           brio_linear_solver_matrix(solver_of(table, factors)) &&
           (!transposed || brio_linear_solver_can_transpose(solver_of(table, factors)));
}

static brio_result solve_sparse(brio_discrete *table, brio_factors *factors, bool transposed,
                                double tolerance, const double *right_side, double *solution)
{
    GError *error = NULL;
    if (brio_table_expect(table, can_solve(table, factors, transposed) && right_side != solution, __func__,
                          "factors for which `can_solve` holds, and two different arrays"))
        brio_linear_solver_apply(solver_of(table, factors), transposed, right_side, solution, tolerance,
                                 &error);
    return brio_table_return(table, error);
}

void brio_table_add_factors(brio_discrete *table)
{
    table->view_jacobian = view_jacobian;
    table->new_factors = new_factors;
    table->free_factors = free_factors;
    table->factor_sparse = factor_sparse;
    table->can_solve = can_solve;
    table->solve_sparse = solve_sparse;
}
