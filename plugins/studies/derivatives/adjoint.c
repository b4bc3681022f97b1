/* The generalised conjugate residual method for J' x = -g, preconditioned by the factors of a matrix near J.
 */
#include "derivatives/adjoint.h"

#include "pencils/factors.h"

#include <math.h>
#include <string.h>

/* A residual is small enough at this share of the right side, or at this share of the terms in it. */
static const double TOLERANCE = 1e-10;
static const double ROUNDING = 2e-16;
/* A guess is kept at this share, which saves assembling the Jacobian. */
static const double GUESS_TOLERANCE = 2e-9;
/* It goes on while every three steps leave less than this share of the residual, for so many steps. */
static const double CONTRACTION = 0.2;
enum { MOST_STEPS = 24 };
/* Where it stalls, old factors have done their work at this share of the terms. */
static const double STALLED_ROUNDING = 1e-14;
/* If fresh factors leave this share of the right side, the Jacobian is singular. */
static const double MOST_RESIDUAL = 1e-2;

struct Adjoint {
    brio_discrete *problem;
    int64_t order;
    double *scales;          /* of the unknowns, which make the rows of J' comparable */
    brio_jacobian *jacobian; /* or NULL */
    Factors *factors;        /* NULL while Newton's serve */
};

/* Norms in which each row is weighed by its scale. */
typedef struct {
    double residual;
    double terms;
} Sizes;

static double *scales_of_unknowns(brio_discrete *problem)
{
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    double *entries = scratch_entries(&dofs);
    problem->get(problem, 0, dofs.vector);
    for (int64_t dof = scratch_length(&dofs) - 1; dof >= 0; dof--)
        entries[dof] = fabs(entries[dof]);
    brio_field_view field = {.size = sizeof field};
    for (int f = 0; problem->view_field(problem, f, &field); f++)
        for (int64_t dof = field.first; dof < field.first + field.count; dof++)
            entries[dof] = field.scale > 0 ? field.scale : 1;
    problem->copy(problem, unknowns.vector, dofs.vector);
    return g_memdup2(scratch_entries(&unknowns), scratch_length(&unknowns) * sizeof(double));
}

Adjoint *adjoint_new(brio_discrete *problem)
{
    const Adjoint adjoint = {.problem = problem,
                             .order = problem->overview(problem)->unknown_count,
                             .scales = scales_of_unknowns(problem)};
    return g_memdup2(&adjoint, sizeof adjoint);
}

void adjoint_free(Adjoint *adjoint)
{
    adjoint->problem->free_jacobian(adjoint->problem, adjoint->jacobian);
    factors_free(adjoint->factors);
    g_free(adjoint->scales);
    g_free(adjoint);
}

double adjoint_reach(const Adjoint *adjoint, brio_vector *gradient)
{
    const double *g = adjoint->problem->local_array(adjoint->problem, gradient, NULL);
    double sum = 0;
    for (int64_t j = 0; j < adjoint->order; j++)
        sum += adjoint->scales[j] * fabs(g[j]);
    return sum;
}

/* residual = -g - J' x */
static Sizes find_residual(const Adjoint *adjoint, const brio_sparse *matrix, const double *g,
                           const double *x, double *residual)
{
    Sizes sizes = {0};
    for (int64_t j = 0; j < adjoint->order; j++)
        residual[j] = -g[j];
    for (int64_t row = 0; row < adjoint->order; row++)
        for (int64_t at = matrix->row_starts[row]; x[row] != 0 && at < matrix->row_starts[row + 1]; at++) {
            const double term = matrix->entries[at] * x[row];
            residual[matrix->columns[at]] -= term;
            sizes.terms += adjoint->scales[matrix->columns[at]] * fabs(term);
        }
    for (int64_t j = 0; j < adjoint->order; j++)
        sizes.residual += adjoint->scales[j] * fabs(residual[j]);
    return sizes;
}

static brio_result precondition(const Adjoint *adjoint, const double *residual, double *step)
{
    if (!adjoint->factors)
        return adjoint->problem->solve_sparse(adjoint->problem, NULL, true, 0, residual, step);
    g_autofree Complex *both = vector_new(adjoint->order);
    for (int64_t j = 0; j < adjoint->order; j++)
        both[j] = residual[j];
    BRIO_TRY(factors_solve(adjoint->factors, true, both));
    for (int64_t j = 0; j < adjoint->order; j++)
        step[j] = creal(both[j]);
    return BRIO_SUCCESS;
}

static double weighed_dot(const Adjoint *adjoint, const double *a, const double *b)
{
    double sum = 0;
    for (int64_t j = 0; j < adjoint->order; j++)
        sum += (adjoint->scales[j] * a[j]) * (adjoint->scales[j] * b[j]);
    return sum;
}

/* Each of `steps` is a step z, followed by what it adds to the residual, -J' z. Those are orthogonal. */
static brio_result take_step(const Adjoint *adjoint, const brio_sparse *matrix, const double *residual,
                             GPtrArray *steps, double *x)
{
    const int64_t order = adjoint->order;
    g_autofree double *zeros = g_new0(double, order);
    double *step = g_new0(double, 2 * order);
    g_ptr_array_add(steps, step);
    BRIO_TRY(precondition(adjoint, residual, step));
    find_residual(adjoint, matrix, zeros, step, step + order);
    for (guint k = 0; k + 1 < steps->len; k++) {
        const double *earlier = steps->pdata[k];
        const double part = weighed_dot(adjoint, earlier + order, step + order) /
                            weighed_dot(adjoint, earlier + order, earlier + order);
        for (int64_t j = 0; j < 2 * order; j++)
            step[j] -= part * earlier[j];
    }
    const double length =
        -weighed_dot(adjoint, step + order, residual) / weighed_dot(adjoint, step + order, step + order);
    for (int64_t j = 0; j < order && isfinite(length); j++)
        x[j] += length * step[j];
    return BRIO_SUCCESS;
}

/* Until the residual is small or stalls. */
static brio_result refine(const Adjoint *adjoint, const double *g, double goal, double *x, Sizes *sizes)
{
    brio_sparse matrix = {.size = sizeof matrix};
    BRIO_TRY(adjoint->problem->view_jacobian(adjoint->problem, adjoint->jacobian, &matrix));
    g_autofree double *residual = g_new(double, adjoint->order);
    g_autoptr(GPtrArray) steps = g_ptr_array_new_with_free_func(g_free);
    double history[MOST_STEPS] = {0};
    *sizes = find_residual(adjoint, &matrix, g, x, residual);
    for (int k = 0; k < MOST_STEPS && sizes->residual > fmax(goal, ROUNDING * sizes->terms); k++) {
        if (k > 3 && !(sizes->residual < CONTRACTION * history[k - 3]))
            break;
        history[k] = sizes->residual;
        BRIO_TRY(take_step(adjoint, &matrix, residual, steps, x));
        *sizes = find_residual(adjoint, &matrix, g, x, residual);
    }
    return BRIO_SUCCESS;
}

static brio_result factor_afresh(Adjoint *adjoint)
{
    Matrix *matrix = NULL;
    BRIO_TRY(matrix_of_jacobian(adjoint->problem, 0, &matrix));
    g_autoptr(Factors) factors = factors_new(adjoint->problem);
    const brio_result result = factors_take(factors, matrix);
    if (result == BRIO_SUCCESS)
        adjoint->factors = g_steal_pointer(&factors);
    return result;
}

bool adjoint_guess(Adjoint *adjoint, brio_vector *gradient, brio_vector *multipliers)
{
    brio_discrete *problem = adjoint->problem;
    const double reach = adjoint_reach(adjoint, gradient);
    if (adjoint->jacobian || reach == 0 || !isfinite(reach) || !problem->can_solve(problem, NULL, true))
        return false;
    const bool is_solved =
        problem->solve_sparse(problem, NULL, true, 0, problem->local_array(problem, gradient, NULL),
                              problem->local_array(problem, multipliers, NULL)) == BRIO_SUCCESS;
    if (is_solved)
        problem->axpby(problem, -1, multipliers, 0, multipliers);
    else
        problem->axpby(problem, 0, gradient, 0, multipliers);
    return is_solved;
}

bool adjoint_is_met(const Adjoint *adjoint, brio_vector *gradient, brio_vector *residual)
{
    return adjoint_reach(adjoint, residual) <= GUESS_TOLERANCE * adjoint_reach(adjoint, gradient);
}

brio_result adjoint_solve(Adjoint *adjoint, brio_vector *gradient, brio_vector *multipliers)
{
    brio_discrete *problem = adjoint->problem;
    const double reach = adjoint_reach(adjoint, gradient);
    if (!isfinite(reach))
        return brio_solve_failed(problem, "its derivative by the unknowns is not finite. Check the formula.");
    if (problem->dot(problem, gradient, gradient) == 0 && reach == 0)
        return BRIO_SUCCESS;
    if (!adjoint->jacobian)
        BRIO_TRY(problem->jacobian(problem, 0, &adjoint->jacobian));
    const double *g = problem->local_array(problem, gradient, NULL);
    double *x = problem->local_array(problem, multipliers, NULL);
    Sizes sizes = {0};
    if (!adjoint->factors && problem->can_solve(problem, NULL, true)) {
        const brio_result result = refine(adjoint, g, TOLERANCE * reach, x, &sizes);
        const double goal = fmax(TOLERANCE * reach, STALLED_ROUNDING * sizes.terms);
        if (result == BRIO_SUCCESS ? sizes.residual <= fmin(goal, MOST_RESIDUAL * reach)
                                   : result != BRIO_SOLVE_FAILED)
            return result;
    }
    if (!adjoint->factors)
        BRIO_TRY(factor_afresh(adjoint));
    memset(x, 0, adjoint->order * sizeof(double));
    BRIO_TRY(refine(adjoint, g, TOLERANCE * reach, x, &sizes));
    if (sizes.residual <= MOST_RESIDUAL * reach)
        return BRIO_SUCCESS;
    return brio_solve_failed(problem,
                             "the Jacobian is singular, as at a fold. Choose a state away from there.");
}
