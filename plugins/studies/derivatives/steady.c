/* The gradient of a formula f at a steady state, where F(u, p) = 0.
 *
 * With multipliers m that solve J' m = -df/du, the total derivative of f by any input is the partial one of
 * the Lagrangian L = f + m . F. Eigenvalues in f add their terms to L. */
#include "derivatives/adjoint.h"
#include "derivatives/differences.h"
#include "derivatives/eigenvalues.h"

#include <math.h>

/* A state is no solution if Newton's next step would change f by this share of what the state can. */
static const double MOST_CORRECTION = 1e-3;

/* It borrows everything. */
typedef struct {
    brio_discrete *problem;
    const Inputs *inputs;
    const char *formula;
    GArray *eigenvalues;
    double *weights; /* the derivative of f by each of those */
    brio_vector *multipliers;
} Lagrangian;

static Eigenvalue *eigenvalue_at(const Lagrangian *lagrangian, guint index)
{
    return &g_array_index(lagrangian->eigenvalues, Eigenvalue, index);
}

/* m . F */
static brio_result weigh_residual(const Lagrangian *lagrangian, double *product)
{
    brio_discrete *problem = lagrangian->problem;
    g_auto(Scratch) residual = scratch_new(problem, BRIO_UNKNOWNS);
    BRIO_TRY(problem->residual(problem, residual.vector));
    *product = problem->dot(problem, lagrangian->multipliers, residual.vector);
    return BRIO_SUCCESS;
}

static brio_result evaluate(void *data, Complex *value)
{
    const Lagrangian *lagrangian = data;
    double part = 0;
    BRIO_TRY(weigh_residual(lagrangian, &part));
    *value = part;
    BRIO_TRY(lagrangian->problem->value(lagrangian->problem, lagrangian->formula, &part));
    *value += part;
    for (guint i = 0; i < lagrangian->eigenvalues->len; i++) {
        if (!eigenvalue_at(lagrangian, i)->is_plain)
            continue;
        BRIO_TRY(eigenvalue_term(lagrangian->problem, eigenvalue_at(lagrangian, i), &part));
        *value += part;
    }
    return BRIO_SUCCESS;
}

/* `pull_back` would take any other result for a constant. */
static brio_result check_results(const Lagrangian *lagrangian)
{
    brio_discrete *problem = lagrangian->problem;
    const char *name = NULL;
    for (int i = problem->overview(problem)->quantity_count; (name = problem->result_name(problem, i)); i++) {
        bool is_known = g_strv_contains((const char *const *)lagrangian->inputs->parameters, name);
        for (guint k = 0; k < lagrangian->eigenvalues->len; k++)
            is_known |= g_str_equal(name, eigenvalue_at(lagrangian, k)->name);
        if (!is_known && formula_mentions(lagrangian->formula, name)) {
            brio_fail(
                lagrangian->inputs->context, NULL,
                "%s has no gradient. Of the results of studies, only growth_N, frequency_N and critical_N "
                "have one.",
                name);
            return BRIO_BAD_INPUT;
        }
    }
    return BRIO_SUCCESS;
}

/* The derivatives of f by the unknowns. Those of its eigenvalues' terms are added, and by the inputs too. */
static brio_result pull_back_formula(const Lagrangian *lagrangian, brio_vector *by_unknowns,
                                     Derivatives *found)
{
    brio_discrete *problem = lagrangian->problem;
    const guint count = lagrangian->eigenvalues->len;
    g_autofree const char **names = g_new(const char *, count + 1);
    for (guint i = 0; i < count; i++)
        names[i] = eigenvalue_at(lagrangian, i)->name;
    const brio_adjoint adjoint = {.size = sizeof adjoint,
                                  .formula = lagrangian->formula,
                                  .by_unknowns = by_unknowns,
                                  .name_count = (int)count,
                                  .names = names,
                                  .by_names = lagrangian->weights};
    BRIO_TRY(problem->pull_back(problem, &adjoint));
    for (guint i = 0; i < count; i++) {
        Eigenvalue *eigenvalue = eigenvalue_at(lagrangian, i);
        BRIO_TRY(eigenvalue_prepare(problem, eigenvalue, lagrangian->weights[i]));
        if (eigenvalue->is_plain)
            BRIO_TRY(eigenvalue_pull_back(problem, lagrangian->inputs, eigenvalue, by_unknowns, found));
    }
    return BRIO_SUCCESS;
}

/* Finds the multipliers, and adds the partial derivatives of f + m . F. Those by the unknowns are the
 * residual of the multipliers' equations, and so test a guess at no cost. */
static brio_result add_lagrangian(const Lagrangian *lagrangian, Adjoint *solver, brio_vector *gradient,
                                  Derivatives *found)
{
    brio_discrete *problem = lagrangian->problem;
    g_auto(Derivatives) part = derivatives_new(problem, lagrangian->inputs);
    g_auto(Scratch) residual = scratch_new(problem, BRIO_UNKNOWNS);
    const brio_adjoint adjoint = {.size = sizeof adjoint,
                                  .formula = lagrangian->formula,
                                  .multipliers = lagrangian->multipliers,
                                  .by_unknowns = residual.vector,
                                  .by_pinned = part.by_pinned,
                                  .name_count = lagrangian->inputs->parameter_count,
                                  .names = (const char *const *)lagrangian->inputs->parameters,
                                  .by_names = part.by_parameters};
    const bool has_guess =
        lagrangian->eigenvalues->len == 0 && adjoint_guess(solver, gradient, lagrangian->multipliers);
    if (has_guess) {
        BRIO_TRY(weigh_residual(lagrangian, &found->correction));
        BRIO_TRY(problem->pull_back(problem, &adjoint));
    }
    if (!has_guess || !adjoint_is_met(solver, gradient, residual.vector)) {
        BRIO_TRY(adjoint_solve(solver, gradient, lagrangian->multipliers));
        BRIO_TRY(weigh_residual(lagrangian, &found->correction));
        BRIO_TRY(problem->pull_back(problem, &adjoint));
    }
    problem->axpby(problem, 1, part.by_pinned, 1, found->by_pinned);
    for (int i = 0; i < adjoint.name_count; i++)
        found->by_parameters[i] += part.by_parameters[i];
    return BRIO_SUCCESS;
}

static brio_result check_finite(brio_discrete *problem, const Inputs *inputs, const Derivatives *found)
{
    for (int i = 0; i < inputs->parameter_count; i++)
        if (!isfinite(found->by_parameters[i]))
            return brio_solve_failed(problem,
                                     "its derivative by %s is not finite. Try another value of that.",
                                     inputs->parameters[i]);
    return BRIO_SUCCESS;
}

/* `reach` is how much a change of the whole state could do to f. */
static void warn_if_unsolved(const Lagrangian *lagrangian, const Derivatives *found, double reach)
{
    brio_discrete *problem = lagrangian->problem;
    const Inputs *inputs = lagrangian->inputs;
    const double size = fmax(fabs(found->value), reach);
    if (fabs(found->correction) > fmax(MOST_CORRECTION, problem->overview(problem)->newton_tolerance) * size)
        brio_warn(
            inputs->context, NULL,
            "the last state is no steady solution, so the gradient of %s may be wrong. Remove the study "
            "that has left it.",
            lagrangian->formula);
}

static brio_result differentiate_one(brio_discrete *problem, const Inputs *inputs, Adjoint *adjoint,
                                     const char *formula, Derivatives *found)
{
    g_autoptr(GArray) eigenvalues = NULL;
    BRIO_TRY(eigenvalues_find(problem, formula, &eigenvalues));
    g_autofree double *weights = g_new0(double, eigenvalues->len + 1);
    g_auto(Scratch) by_unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) multipliers = scratch_new(problem, BRIO_UNKNOWNS);
    Lagrangian lagrangian = {problem, inputs, formula, eigenvalues, weights, multipliers.vector};
    double value = 0;
    BRIO_TRY(check_results(&lagrangian));
    BRIO_TRY(problem->value(problem, formula, &value));
    if (!isfinite(value))
        return brio_solve_failed(problem, "it is not a finite number. Check its formula.");

    BRIO_TRY(pull_back_formula(&lagrangian, by_unknowns.vector, found));
    BRIO_TRY(add_lagrangian(&lagrangian, adjoint, by_unknowns.vector, found));
    BRIO_TRY(
        audit_slopes(&(Function){problem, inputs, evaluate, &lagrangian, fabs(value)}, found->by_parameters));
    for (guint i = 0; i < eigenvalues->len; i++)
        if (!eigenvalue_at(&lagrangian, i)->is_plain)
            BRIO_TRY(eigenvalue_add_differences(problem, inputs, eigenvalue_at(&lagrangian, i), weights[i],
                                                found->by_parameters));
    BRIO_TRY(check_finite(problem, inputs, found));
    found->value = value;
    warn_if_unsolved(&lagrangian, found, adjoint_reach(adjoint, by_unknowns.vector));
    return BRIO_SUCCESS;
}

/* One formula's failure does not cost the others their gradients. */
brio_result differentiate_steady(brio_discrete *problem, const Inputs *inputs, int count,
                                 char *const *formulas, Derivatives *found)
{
    g_autoptr(Adjoint) adjoint = adjoint_new(problem);
    g_autofree char *failure = NULL;
    for (int i = 0; i < count; i++) {
        BRIO_TRY(problem->go_on(problem));
        const brio_result result = differentiate_one(problem, inputs, adjoint, formulas[i], &found[i]);
        if (result != BRIO_SOLVE_FAILED)
            BRIO_TRY(result);
        else if (!failure)
            failure = g_strdup_printf("no gradient of %s: %s", formulas[i], problem->message(problem));
    }
    return failure ? brio_solve_failed(problem, "%s", failure) : BRIO_SUCCESS;
}
