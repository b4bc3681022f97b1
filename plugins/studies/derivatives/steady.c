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

/* The partial derivatives of f, with its eigenvalues' terms. */
static brio_result pull_back_formula(const Lagrangian *lagrangian, brio_vector *by_unknowns,
                                     Derivatives *found)
{
    brio_discrete *problem = lagrangian->problem;
    const int count = lagrangian->inputs->parameter_count;
    const guint results = lagrangian->eigenvalues->len;
    g_autofree const char **names = g_new(const char *, count + results + 1);
    g_autofree double *by_names = g_new0(double, count + results + 1);
    for (guint i = 0; i < count + results; i++)
        names[i] =
            i < results ? eigenvalue_at(lagrangian, i)->name : lagrangian->inputs->parameters[i - results];
    const brio_adjoint adjoint = {.size = sizeof adjoint,
                                  .formula = lagrangian->formula,
                                  .by_unknowns = by_unknowns,
                                  .by_pinned = found->by_pinned,
                                  .name_count = count + (int)results,
                                  .names = names,
                                  .by_names = by_names};
    BRIO_TRY(problem->pull_back(problem, &adjoint));
    for (int i = 0; i < count; i++)
        found->by_parameters[i] = by_names[results + i];
    for (guint i = 0; i < results; i++) {
        Eigenvalue *eigenvalue = eigenvalue_at(lagrangian, i);
        lagrangian->weights[i] = by_names[i];
        BRIO_TRY(eigenvalue_prepare(problem, eigenvalue, by_names[i]));
        if (eigenvalue->is_plain)
            BRIO_TRY(eigenvalue_pull_back(problem, lagrangian->inputs, eigenvalue, by_unknowns, found));
    }
    return BRIO_SUCCESS;
}

/* Adds the partial derivatives of m . F. */
static brio_result pull_back_residual(const Lagrangian *lagrangian, Derivatives *found)
{
    brio_discrete *problem = lagrangian->problem;
    g_auto(Derivatives) part = derivatives_new(problem, lagrangian->inputs);
    const brio_adjoint adjoint = {.size = sizeof adjoint,
                                  .multipliers = lagrangian->multipliers,
                                  .by_pinned = part.by_pinned,
                                  .name_count = lagrangian->inputs->parameter_count,
                                  .names = (const char *const *)lagrangian->inputs->parameters,
                                  .by_names = part.by_parameters};
    BRIO_TRY(weigh_residual(lagrangian, &found->correction));
    BRIO_TRY(problem->pull_back(problem, &adjoint));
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
    BRIO_TRY(adjoint_solve(adjoint, by_unknowns.vector, multipliers.vector));
    BRIO_TRY(pull_back_residual(&lagrangian, found));
    const double share = fmax(MOST_CORRECTION, problem->overview(problem)->newton_tolerance);
    if (fabs(found->correction) > share * fmax(fabs(value), adjoint_reach(adjoint, by_unknowns.vector)))
        brio_warn(
            inputs->context, NULL,
            "the last state is no steady solution, so the gradient of %s may be wrong. Remove the study "
            "that has left it.",
            formula);
    BRIO_TRY(
        audit_slopes(&(Function){problem, inputs, evaluate, &lagrangian, fabs(value)}, found->by_parameters));
    for (guint i = 0; i < eigenvalues->len; i++)
        if (!eigenvalue_at(&lagrangian, i)->is_plain)
            BRIO_TRY(eigenvalue_add_differences(problem, inputs, eigenvalue_at(&lagrangian, i), weights[i],
                                                found->by_parameters));
    BRIO_TRY(check_finite(problem, inputs, found));
    found->value = value;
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
