/* The adjoint of one solve.
 *
 * The solve gives the dofs D, and the rates V_k = w_k D + o_k of the orders k = 1, 2. With a bar for an
 * adjoint, and f for a formula that is taken there,
 *
 *     L = f + (Dbar + sum w_k Vbar_k) . D + m . F,    where    J' m = -dL/du at m = 0.
 *
 * L is then stationary in the unknowns. So its partial derivatives by the parameters and the pinned values
 * are the solve's share of the gradient, and obar_k = Vbar_k + dL/do_k. */
#include "differences.h"
#include "sweep.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The rounding error of L is taken as this many units in the last place of the sum of its terms' sizes. */
static const double ROUNDING = 100 * DBL_EPSILON;
/* A difference replaces a derivative that is further from it than this many times its own error. */
static const double CERTAINTY = 10;

/* L for each formula. It owns its arrays. */
typedef struct {
    const Sweep *sweep;
    const Solve *solve;
    int64_t unknown_count;
    double *weights;     /* [formula][dof] */
    double *multipliers; /* [formula][unknown] */
    double *slopes;      /* [formula][parameter] */
    double *noise;       /* [formula] */
} Lagrangian;

static void lagrangian_clear(Lagrangian *lagrangian)
{
    g_free(lagrangian->weights);
    g_free(lagrangian->multipliers);
    g_free(lagrangian->slopes);
    g_free(lagrangian->noise);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lagrangian, lagrangian_clear)

static const char *formula_of(const Sweep *sweep, int index)
{
    return sweep->is_at_end ? sweep->gradient->formulas[index] : NULL;
}

static void fill(const Scratch *scratch, const double *entries)
{
    memcpy(scratch_entries(scratch), entries, scratch_length(scratch) * sizeof(double));
}

static void add_to(double *sums, const Scratch *scratch)
{
    const double *entries = scratch_entries(scratch);
    for (int64_t i = scratch_length(scratch) - 1; i >= 0; i--)
        sums[i] += entries[i];
}

static brio_result enter(void *data)
{
    const Lagrangian *lagrangian = data;
    const Solve *solve = lagrangian->solve;
    brio_discrete *problem = lagrangian->sweep->problem;
    problem->restore(problem, solve->state);
    g_auto(Scratch) offset = scratch_new(problem, BRIO_ALL_DOFS);
    for (int order = 1; order <= 2 && solve->weight != 0; order++) {
        fill(&offset, solve->offsets[order - 1]);
        BRIO_TRY(problem->set_rate(problem, order, pow(solve->weight, order), offset.vector));
    }
    return BRIO_SUCCESS;
}

static brio_result find_weights(const Lagrangian *lagrangian, const Adjoints *adjoints)
{
    const Sweep *sweep = lagrangian->sweep;
    g_auto(Scratch) weights = scratch_new(sweep->problem, BRIO_ALL_DOFS);
    memcpy(lagrangian->weights, adjoints->of[0], sweep_length(sweep) * sizeof(double));
    memset(adjoints->of[0], 0, sweep_length(sweep) * sizeof(double));
    for (int order = 1; order <= 2; order++) {
        BRIO_TRY(sweep->problem->get_step_weights(sweep->problem, order, 0, weights.vector));
        const double *w = scratch_entries(&weights);
        for (int64_t i = 0; i < sweep_length(sweep); i++)
            lagrangian->weights[i] += w[i % sweep->dof_count] * adjoints->of[order][i];
    }
    return BRIO_SUCCESS;
}

static bool are_equal(const Matrix *a, const Matrix *b)
{
    const int64_t count = a->starts[a->order];
    return a->order == b->order && memcmp(a->starts, b->starts, (a->order + 1) * sizeof(int64_t)) == 0 &&
           memcmp(a->columns, b->columns, count * sizeof(int64_t)) == 0 &&
           memcmp((const char *)a->entries, (const char *)b->entries, count * sizeof(Complex)) == 0;
}

/* A linear problem with equal steps needs only one factorisation. */
static brio_result factor_transpose(Sweep *sweep)
{
    g_autoptr(Matrix) jacobian = NULL;
    BRIO_TRY(matrix_of_jacobian(sweep->problem, NAN, &jacobian));
    g_autoptr(Matrix) transpose = matrix_adjoint(jacobian);
    if (sweep->factored && are_equal(transpose, sweep->factored))
        return BRIO_SUCCESS;
    sweep->factored = transpose;
    return factors_take(sweep->factors, g_steal_pointer(&transpose));
}

/* The sum of |m_i| |J_ij| |u_j| and of |weights| |D|. */
static double size_of_terms(const Lagrangian *lagrangian, int index)
{
    const Sweep *sweep = lagrangian->sweep;
    g_auto(Scratch) dofs = scratch_new(sweep->problem, BRIO_ALL_DOFS);
    g_auto(Scratch) unknowns = scratch_new(sweep->problem, BRIO_UNKNOWNS);
    sweep->problem->get(sweep->problem, 0, dofs.vector);
    sweep->problem->get(sweep->problem, 0, unknowns.vector);
    const double *values = scratch_entries(&dofs);
    const double *u = scratch_entries(&unknowns);
    const double *m = lagrangian->multipliers + index * lagrangian->unknown_count;
    const Matrix *transpose = sweep->factored;
    double size = 0;
    for (int64_t dof = 0; dof < sweep->dof_count; dof++)
        size += fabs(lagrangian->weights[index * sweep->dof_count + dof] * values[dof]);
    for (int64_t j = 0; j < lagrangian->unknown_count; j++)
        for (int64_t at = transpose->starts[j]; at < transpose->starts[j + 1]; at++)
            size += fabs(m[transpose->columns[at]] * creal(transpose->entries[at]) * u[j]);
    return size;
}

static brio_result find_multipliers(const Lagrangian *lagrangian, int index, brio_vector *weights,
                                    brio_vector *multipliers)
{
    const Sweep *sweep = lagrangian->sweep;
    brio_discrete *problem = sweep->problem;
    const brio_adjoint adjoint = {.size = sizeof adjoint,
                                  .formula = formula_of(sweep, index),
                                  .weights = weights,
                                  .by_unknowns = multipliers};
    BRIO_TRY(problem->pull_back(problem, &adjoint));
    g_autofree Complex *x = vector_new(lagrangian->unknown_count);
    vector_take(problem, -1, multipliers, x);
    BRIO_TRY(factors_solve(sweep->factors, false, x));
    vector_put(problem, 1, x, multipliers);
    for (int64_t i = 0; i < lagrangian->unknown_count; i++)
        lagrangian->multipliers[index * lagrangian->unknown_count + i] = creal(x[i]);
    return BRIO_SUCCESS;
}

static brio_result differentiate(const Lagrangian *lagrangian, int index, const Adjoints *adjoints)
{
    const Sweep *sweep = lagrangian->sweep;
    brio_discrete *problem = sweep->problem;
    const int64_t first = index * sweep->dof_count;
    g_auto(Scratch) weights = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) multipliers = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) by_pinned = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) by_rates = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) by_accelerations = scratch_new(problem, BRIO_ALL_DOFS);
    fill(&weights, lagrangian->weights + first);
    BRIO_TRY(find_multipliers(lagrangian, index, weights.vector, multipliers.vector));
    const brio_adjoint adjoint = {.size = sizeof adjoint,
                                  .formula = formula_of(sweep, index),
                                  .multipliers = multipliers.vector,
                                  .weights = weights.vector,
                                  .by_pinned = by_pinned.vector,
                                  .by_offsets = {NULL, by_rates.vector, by_accelerations.vector},
                                  .name_count = sweep->gradient->name_count,
                                  .names = sweep->gradient->names,
                                  .by_names =
                                      lagrangian->slopes + (size_t)index * sweep->gradient->name_count};
    BRIO_TRY(problem->pull_back(problem, &adjoint));
    add_to(adjoints->of[1] + first, &by_rates);
    add_to(adjoints->of[2] + first, &by_accelerations);
    if (sweep->by_pinned)
        add_to(sweep->by_pinned + first, &by_pinned);
    double value = 0;
    if (adjoint.formula)
        BRIO_TRY(problem->value(problem, adjoint.formula, &value));
    lagrangian->noise[index] = ROUNDING * (fabs(value) + size_of_terms(lagrangian, index));
    return BRIO_SUCCESS;
}

static brio_result measure(void *data, double *values)
{
    const Lagrangian *lagrangian = data;
    const Sweep *sweep = lagrangian->sweep;
    brio_discrete *problem = sweep->problem;
    g_auto(Scratch) residual = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    BRIO_TRY(problem->residual(problem, residual.vector));
    problem->get(problem, 0, dofs.vector);
    const double *f = scratch_entries(&residual);
    const double *d = scratch_entries(&dofs);
    for (int i = 0; i < sweep->gradient->count; i++) {
        values[i] = 0;
        if (sweep->is_at_end)
            BRIO_TRY(problem->value(problem, formula_of(sweep, i), &values[i]));
        for (int64_t row = 0; row < lagrangian->unknown_count; row++)
            values[i] += lagrangian->multipliers[i * lagrangian->unknown_count + row] * f[row];
        for (int64_t dof = 0; dof < sweep->dof_count; dof++)
            if (lagrangian->weights[i * sweep->dof_count + dof] != 0)
                values[i] += lagrangian->weights[i * sweep->dof_count + dof] * d[dof];
    }
    return BRIO_SUCCESS;
}

/* `pull_back` misses a few of the ways in which a parameter may act. */
static brio_result correct_slopes(Lagrangian *lagrangian)
{
    const MarchGradient *gradient = lagrangian->sweep->gradient;
    const Probe probe = {
        lagrangian->sweep->problem, gradient->count, lagrangian->noise, enter, measure, lagrangian};
    bool agrees = true;
    if (gradient->name_count > 0)
        BRIO_TRY(probe_check(&probe, gradient->name_count, gradient->names, lagrangian->slopes, &agrees));
    g_autofree double *slopes = g_new(double, gradient->count);
    g_autofree double *errors = g_new(double, gradient->count);
    for (int j = 0; j < gradient->name_count && !agrees; j++) {
        BRIO_TRY(probe_slopes(&probe, gradient->names[j], slopes, errors));
        for (int i = 0; i < gradient->count; i++) {
            double *slope = &lagrangian->slopes[i * gradient->name_count + j];
            if (fabs(*slope - slopes[i]) > CERTAINTY * errors[i])
                *slope = slopes[i];
        }
    }
    return BRIO_SUCCESS;
}

brio_result sweep_through_solve(Sweep *sweep, const Solve *solve, const Adjoints *adjoints)
{
    const MarchGradient *gradient = sweep->gradient;
    g_auto(Lagrangian) lagrangian = {.sweep = sweep, .solve = solve};
    BRIO_TRY(enter(&lagrangian));
    lagrangian.unknown_count = sweep->problem->overview(sweep->problem)->unknown_count;
    lagrangian.weights = sweep_new_adjoint(sweep);
    lagrangian.multipliers = g_new0(double, gradient->count *lagrangian.unknown_count + 1);
    lagrangian.slopes = g_new0(double, (size_t)gradient->count * gradient->name_count + 1);
    lagrangian.noise = g_new0(double, gradient->count);
    BRIO_TRY(find_weights(&lagrangian, adjoints));
    BRIO_TRY(factor_transpose(sweep));
    for (int i = 0; i < gradient->count; i++)
        BRIO_TRY(differentiate(&lagrangian, i, adjoints));
    BRIO_TRY(correct_slopes(&lagrangian));
    for (int i = 0; i < gradient->count * gradient->name_count; i++)
        gradient->by_names[i] += lagrangian.slopes[i];
    sweep->is_at_end = false;
    return BRIO_SUCCESS;
}
