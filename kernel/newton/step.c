/* The linear algebra of one step of an inexact Newton method. */
#include "newton/step.h"

#include "newton/border.h"
#include "newton/conditioning.h"
#include "newton/diagnosis.h"
#include "newton/refinement.h"

#include <math.h>

/* If a direct solve leaves a relative residual above this, the step is refined iteratively. */
static const double MAX_DIRECT_RESIDUAL = 1e-4;
/* The step is then sound if a refinement changes it by a fraction below the first of these, or each of a few
 * by a fraction below the second. */
static const double SETTLED_CHANGE = 1e-3;
static const double CONTRACTING_CHANGE = 0.05;
enum { MOST_REFINEMENTS = 3 };
/* A step of norm s is found to the relative accuracy FORCING x s, which keeps convergence quadratic. */
static const double FORCING = 0.1;
/* But never less accurately than this; or than this, if a line search compares steps. */
static const double LOOSEST_ACCURACY = 1e-2;
static const double SEARCH_ACCURACY = 1e-6;
/* An iterative solver sees the residual and not the error, so it is asked for this much more. */
static const double SOLVER_MARGIN = 0.1;

static bool solve(const BrioIterate *iterate, BrioVector *step, double accuracy, GError **error)
{
    return brio_linear_solver_solve(iterate->newton->solver, iterate->residual, step,
                                    iterate->searches ? MIN(accuracy, SEARCH_ACCURACY) : accuracy, error);
}

static double update_scales(const BrioIterate *iterate)
{
    const BrioNewton *newton = iterate->newton;
    brio_iterate_remember(iterate);
    return brio_scales_update(newton->scales, newton->matrix, iterate->start, iterate->step,
                              iterate->residual);
}

/* A large residual is left by a singular matrix, but also by a slender body, whose forces are small
 * differences. Only in the first case does it call for a correction as large as the step. */
static bool refine_suspect_step(const BrioIterate *iterate, bool *is_sound, GError **error)
{
    const BrioNewton *newton = iterate->newton;
    g_autoptr(BrioVector) correction = brio_vector_new(iterate->system->unknown_count);
    for (int k = 0; k < MOST_REFINEMENTS; k++) {
        if (!brio_refine_once(newton->solver, iterate->residual, iterate->step, correction, error))
            return false;
        const double change = brio_scales_step_norm(newton->scales, correction) /
                              brio_scales_step_norm(newton->scales, iterate->step);
        *is_sound = change < CONTRACTING_CHANGE;
        if (!*is_sound || change < SETTLED_CHANGE)
            break;
    }
    return true;
}

/* Solves J step = F, by one method after another until one is accurate enough. */
static bool solve_soundly(const BrioIterate *iterate, double accuracy, GError **error)
{
    const BrioNewton *newton = iterate->newton;
    double left = 0;
    do {
        if (!solve(iterate, iterate->step, accuracy, error))
            return false;
        left = update_scales(iterate);
        /* An iterative solver has minimised another norm, and vouches for that. */
        bool is_sound = left <= (brio_linear_solver_is_iterative(newton->solver) ? 1 : MAX_DIRECT_RESIDUAL);
        if (!is_sound && isfinite(left) && !refine_suspect_step(iterate, &is_sound, error))
            return false;
        if (is_sound)
            return true;
    } while (brio_linear_solver_factor_otherwise(newton->solver));
    return brio_give_up(
        error, "the matrix is singular, or as good as: a linear solve left %.1e of its residual. %s%s", left,
        BRIO_SINGULAR_ADVICE,
        newton->iterations > 1
            ? " Or Newton's method has gone astray: try a better first guess, or [continuation]."
            : "");
}

static void fit_scales(BrioNewton *newton)
{
    newton->jacobian_count++;
    if (newton->scales && newton->scales->sparsity != newton->matrix->sparsity)
        g_clear_pointer(&newton->scales, brio_scales_free);
    if (!newton->scales)
        newton->scales = brio_scales_new(newton->context, newton->matrix->sparsity);
}

/* Assembles the Jacobian of the last residual's state, and fails if it is plainly singular. */
static bool assemble(const BrioIterate *iterate, GError **error)
{
    BrioNewton *newton = iterate->newton;
    if (!iterate->system->jacobian(iterate->system->data, &newton->matrix, error))
        return false;
    fit_scales(newton);
    return brio_diagnose(newton->scales, newton->matrix, iterate->system, error);
}

/* Takes the Jacobian unassembled, if the system has it so and the solver accepts it. */
static bool leave_unassembled(const BrioIterate *iterate)
{
    BrioNewton *newton = iterate->newton;
    if (!iterate->is_matrix_free || newton->assembles)
        return false;
    BrioMatrix *matrix = iterate->system->cell_jacobian(iterate->system->data);
    newton->assembles = !matrix || !brio_linear_solver_accept(newton->solver, matrix);
    if (newton->assembles)
        return false;
    g_clear_pointer(&newton->matrix, brio_matrix_unref);
    newton->matrix = g_rc_box_acquire(matrix);
    fit_scales(newton);
    return true;
}

static bool factor_jacobian(const BrioIterate *iterate, GError **error)
{
    BrioNewton *newton = iterate->newton;
    if (leave_unassembled(iterate))
        return brio_linear_solver_factor(newton->solver, newton->matrix, error) &&
               brio_diagnose_unassembled(newton->scales, newton->matrix, error);
    return assemble(iterate, error) && brio_linear_solver_factor(newton->solver, newton->matrix, error);
}

bool brio_step_linearise(const BrioIterate *iterate, GError **error)
{
    BrioNewton *newton = iterate->newton;
    const bool has_border = iterate->border->count > 0;
    newton->can_reuse = false;
    if (has_border && !brio_border_differentiate(iterate, error))
        return false;
    if (!factor_jacobian(iterate, error))
        return false;
    if (has_border)
        return brio_border_respond(iterate, error);
    newton->can_reuse = newton->settings.reuses;
    if (newton->can_reuse)
        iterate->system->jacobian_taken(iterate->system->data);
    return true;
}

bool brio_step_solve(const BrioIterate *iterate, double accuracy, GError **error)
{
    const bool has_border = iterate->border->count > 0;
    if (!solve_soundly(iterate, has_border ? 0 : accuracy, error))
        return false;
    brio_note_magnification(iterate);
    if (!has_border)
        return true;
    if (!brio_border_eliminate(iterate, iterate->step))
        return brio_give_up(
            error, "what is stepped does not change with the parameter here. Start from another value.");
    update_scales(iterate);
    return true;
}

/* Whether iterative refinement with the old factors might cost less than new ones. */
static bool refinement_may_pay(const BrioIterate *iterate)
{
    const BrioNewton *newton = iterate->newton;
    return iterate->border->count == 0 && !newton->settings.reuses &&
           !brio_linear_solver_is_iterative(newton->solver) && brio_refinement_budget(newton->matrix) > 0;
}

bool brio_step_find(const BrioIterate *iterate, double estimate, GError **error)
{
    BrioNewton *newton = iterate->newton;
    const double forcing = FORCING * MAX(estimate, newton->settings.tolerance / estimate);
    const double accuracy = isinf(estimate) ? 0 : MIN(LOOSEST_ACCURACY, forcing);
    if (isinf(estimate) || !refinement_may_pay(iterate))
        return brio_step_linearise(iterate, error) &&
               brio_step_solve(iterate, SOLVER_MARGIN * accuracy, error);

    if (!assemble(iterate, error))
        return false;
    bool converged = false;
    brio_vector_copy(iterate->step, iterate->next);
    if (newton->matrix == brio_linear_solver_matrix(newton->solver) &&
        !brio_refine(newton->solver, newton->scales, iterate->residual, iterate->step, accuracy, &converged,
                     error))
        return false;
    if (!converged)
        return brio_linear_solver_factor(newton->solver, newton->matrix, error) &&
               brio_step_solve(iterate, SOLVER_MARGIN * accuracy, error);
    update_scales(iterate);
    return true;
}

bool brio_step_estimate_next(const BrioIterate *iterate, GError **error)
{
    if (!solve(iterate, iterate->next, BRIO_ESTIMATE_ACCURACY, error))
        return false;
    brio_border_eliminate(iterate, iterate->next);
    return true;
}
