/* Handing complex matrices and vectors to a real solver. */
#include "pencils/factors.h"

#include <math.h>
#include <string.h>

/* A matrix is symmetric if x . A y - y . A x is below this fraction of |A x|, for random x and y. */
static const double MOST_ASYMMETRY = 1e-14;

struct Factors {
    brio_discrete *problem;
    const char *solver; /* NULL for the problem's own */
    Matrix *matrix;
    bool is_real;
    brio_factors *own[2]; /* of the matrix, and of its adjoint; each is NULL until it is needed */
    bool has_adjoint;
};

Factors *factors_new(brio_discrete *problem)
{
    return g_memdup2(&(Factors){.problem = problem}, sizeof(Factors));
}

static void drop_solvers(Factors *factors)
{
    for (int i = 0; i < 2; i++)
        factors->problem->free_factors(factors->problem, g_steal_pointer(&factors->own[i]));
    factors->has_adjoint = false;
}

void factors_free(Factors *factors)
{
    if (!factors)
        return;
    drop_solvers(factors);
    matrix_free(factors->matrix);
    g_free(factors);
}

static bool is_symmetric(const Matrix *matrix)
{
    g_autofree Complex *x = vector_random(matrix->order, 1);
    g_autofree Complex *product = vector_new(matrix->order);
    g_autofree Complex *difference = vector_new(matrix->order);
    matrix_multiply(matrix, 1, x, product);
    matrix_multiply_adjoint(matrix, 1, x, difference);
    for (int64_t row = 0; row < matrix->order; row++)
        if (cabs(product[row] - difference[row]) > MOST_ASYMMETRY * matrix_row_norm(matrix, row, NULL))
            return false;
    return true;
}

static brio_result factor_real(brio_discrete *problem, brio_factors *solver, const Matrix *matrix)
{
    const int64_t count = matrix->starts[matrix->order];
    g_autofree double *entries = g_new(double, count + 1);
    for (int64_t at = 0; at < count; at++)
        entries[at] = creal(matrix->entries[at]);
    const brio_sparse real = {sizeof real, matrix->order,        matrix->starts, matrix->columns,
                              entries,     is_symmetric(matrix), false};
    return problem->factor_sparse(problem, solver, &real);
}

/* Each entry a + i b becomes the block [a -b; b a]. */
static brio_result factor_real_form(brio_discrete *problem, brio_factors *solver, const Matrix *matrix)
{
    const int64_t count = 4 * matrix->starts[matrix->order];
    g_autofree int64_t *starts = g_new0(int64_t, 2 * matrix->order + 1);
    g_autofree int64_t *columns = g_new(int64_t, count + 1);
    g_autofree double *entries = g_new(double, count + 1);
    int64_t next = 0;
    for (int64_t row = 0; row < 2 * matrix->order; row++) {
        for (int64_t at = matrix->starts[row / 2]; at < matrix->starts[row / 2 + 1]; at++) {
            const Complex entry = matrix->entries[at];
            columns[next] = 2 * matrix->columns[at];
            entries[next++] = row % 2 ? cimag(entry) : creal(entry);
            columns[next] = 2 * matrix->columns[at] + 1;
            entries[next++] = row % 2 ? creal(entry) : -cimag(entry);
        }
        starts[row + 1] = next;
    }
    const brio_sparse real = {sizeof real, 2 * matrix->order, starts, columns, entries, false, true};
    return problem->factor_sparse(problem, solver, &real);
}

static brio_result factor(Factors *factors, bool adjoint)
{
    brio_discrete *problem = factors->problem;
    if (!factors->own[adjoint])
        BRIO_TRY(problem->new_factors(problem, factors->solver, &factors->own[adjoint]));
    g_autoptr(Matrix) turned = adjoint ? matrix_adjoint(factors->matrix) : NULL;
    BRIO_TRY((factors->is_real ? factor_real : factor_real_form)(problem, factors->own[adjoint],
                                                                 adjoint ? turned : factors->matrix));
    factors->has_adjoint = adjoint;
    return BRIO_SUCCESS;
}

/* After the problem's own solver has failed. It gets its place back if the other fails too. */
static brio_result fall_back(Factors *factors)
{
    drop_solvers(factors);
    factors->solver = "automatic";
    const brio_result result = factor(factors, false);
    if (result != BRIO_SUCCESS) {
        drop_solvers(factors);
        factors->solver = NULL;
    }
    return result;
}

brio_result factors_take(Factors *factors, Matrix *matrix)
{
    matrix_free(factors->matrix);
    factors->matrix = matrix;
    factors->is_real = matrix_is_real(matrix);
    if (matrix->order == 0)
        return BRIO_SUCCESS;
    const brio_result result = factor(factors, false);
    return result == BRIO_SUCCESS || factors->solver ? result : fall_back(factors);
}

static brio_result solve_array(Factors *factors, bool adjoint, const double *right_side, double *solution)
{
    brio_discrete *problem = factors->problem;
    if (!adjoint || problem->can_solve(problem, factors->own[0], true))
        return problem->solve_sparse(problem, factors->own[0], adjoint, 0, right_side, solution);
    if (!factors->has_adjoint)
        BRIO_TRY(factor(factors, true));
    return problem->solve_sparse(problem, factors->own[1], false, 0, right_side, solution);
}

static brio_result solve_with_any(Factors *factors, bool adjoint, const double *right_side, double *solution)
{
    const brio_result result = solve_array(factors, adjoint, right_side, solution);
    if (result != BRIO_SOLVE_FAILED || factors->solver)
        return result;
    BRIO_TRY(fall_back(factors));
    return solve_array(factors, adjoint, right_side, solution);
}

/* With a real matrix, the real part of x or its imaginary part. */
static brio_result solve_part(Factors *factors, bool adjoint, double *parts)
{
    const int64_t order = factors->matrix->order;
    g_autofree double *right_side = g_new0(double, order + 1);
    g_autofree double *solution = g_new0(double, order + 1);
    bool is_zero = true;
    for (int64_t i = 0; i < order; i++) {
        right_side[i] = parts[2 * i];
        is_zero &= right_side[i] == 0;
    }
    if (!is_zero)
        BRIO_TRY(solve_with_any(factors, adjoint, right_side, solution));
    for (int64_t i = 0; i < order; i++)
        parts[2 * i] = solution[i];
    return BRIO_SUCCESS;
}

brio_result factors_solve(Factors *factors, bool adjoint, Complex *x)
{
    if (factors->is_real) {
        BRIO_TRY(solve_part(factors, adjoint, (double *)x));
        return solve_part(factors, adjoint, (double *)x + 1);
    }
    g_autofree Complex *right_side = vector_copy(factors->matrix->order, x);
    return solve_with_any(factors, adjoint, (const double *)right_side, (double *)x);
}
