/* Newton's method, and which steps it takes: whole, shortened, or chord steps with an old Jacobian. */
#include "newton/newton.h"

#include "newton/border.h"
#include "newton/conditioning.h"
#include "newton/step.h"

#include <math.h>

/* An old Jacobian serves while each step is below this fraction of the one before. */
static const double CHORD_CONTRACTION = 0.1;
/* The line search takes no smaller fraction of a step than this. */
static const double SHORTEST_FRACTION = 1. / 1024;
/* A guess of the next step from the residual alone may be too large by this factor. */
static const double GUESS_ERROR = 1e3;
/* Steps have stopped shrinking if one is above this fraction of the one before. */
static const double STAGNATION = 0.5;
/* No solution leaves a residual of this fraction of its equation's terms. */
static const double LARGE_RESIDUAL = 1e-3;

BrioNewton *brio_newton_new(BrioContext *context, BrioNewtonSettings settings, BrioLinearSolver *solver)
{
    const BrioNewton newton = {.context = context, .settings = settings, .solver = solver};
    return g_memdup2(&newton, sizeof newton);
}

void brio_newton_reset(BrioNewton *newton)
{
    newton->can_reuse = false;
    newton->is_checked = false;
    newton->assembles = false;
    g_clear_pointer(&newton->matrix, brio_matrix_unref);
    g_clear_pointer(&newton->scales, brio_scales_free);
}

void brio_newton_free(BrioNewton *newton)
{
    brio_linear_solver_free(newton->solver);
    brio_newton_reset(newton);
    g_free(newton);
}

/* An estimate of the next step costs an iterative solver about as much as the step itself. It is spared
 * where the residual has fallen too little for the solve to be near its end. */
static bool is_plainly_unfinished(const BrioIterate *iterate, double guessed_norm)
{
    const BrioNewton *newton = iterate->newton;
    return brio_linear_solver_is_iterative(newton->solver) && iterate->border->count == 0 &&
           isfinite(guessed_norm) && guessed_norm > GUESS_ERROR * newton->settings.tolerance;
}

/* Takes the step. With a line search it takes the largest fraction f = 1, 1/2, ... of it that passes
 * Deuflhard's natural monotonicity test, |J^-1 F(u - f step)| <= (1 - f/4) |step|. Stores the norm of the
 * next step, which is 0 if there is none to take. */
static bool take_step(const BrioIterate *iterate, bool searches, double *next_norm, GError **error)
{
    const BrioNewton *newton = iterate->newton;
    const double norm = brio_iterate_step_norm(iterate, iterate->step);
    const double norm_per_residual = norm / brio_scales_residual_norm(newton->scales, iterate->residual);
    brio_iterate_remember(iterate);
    for (int halvings = 0;; halvings++) {
        const double fraction = ldexp(1, -halvings);
        const bool may_shorten = searches && fraction > SHORTEST_FRACTION;
        if (!brio_iterate_move(iterate, iterate->step, fraction, error)) {
            if (may_shorten && (*error)->code == BRIO_ERROR_SOLVE) {
                g_clear_error(error);
                continue;
            }
            if (newton->iterations > 1 && (*error)->code == BRIO_ERROR_SOLVE)
                g_prefix_error(error, "it diverged, and after %d iterations ", newton->iterations);
            return false;
        }
        *next_norm = 0;
        if (iterate->border->count == 0 && brio_scales_is_rounding(newton->scales, iterate->residual, NULL))
            return true;
        *next_norm = norm_per_residual * brio_scales_residual_norm(newton->scales, iterate->residual);
        if (!searches && is_plainly_unfinished(iterate, *next_norm))
            return true;
        if (!brio_step_estimate_next(iterate, error))
            return false;
        *next_norm = brio_iterate_step_norm(iterate, iterate->next);
        if (!searches || *next_norm <= MAX((1 - fraction / 4) * norm, newton->settings.tolerance))
            return true;
        if (!may_shorten)
            return brio_give_up(
                error, "the line search found no step that leads nearer to a solution. There may be none; "
                       "try a better first guess, or [continuation].");
    }
}

static bool undo_step(const BrioIterate *iterate, GError **error)
{
    return brio_iterate_move(iterate, iterate->step, 0, error);
}

/* Takes the last step. A field with an offset, such as a temperature in kelvins or a position far from the
 * origin, may need more before the next is small beside its spread. These stop when they no longer halve,
 * since rounding may not allow that accuracy. */
static bool finish(const BrioIterate *iterate, double next_norm, GError **error)
{
    const BrioNewton *newton = iterate->newton;
    while (next_norm > 0 &&
           brio_scales_spread_norm(newton->scales, iterate->next) > newton->settings.tolerance) {
        const double last_norm = next_norm;
        brio_vector_copy(iterate->step, iterate->next);
        if (!take_step(iterate, false, &next_norm, error))
            return false;
        if (!(next_norm < last_norm / 2))
            return true;
    }
    brio_iterate_remember(iterate);
    return next_norm == 0 || brio_iterate_move(iterate, iterate->next, 1, error);
}

/* The chord method: steps with the Jacobian at hand, for as long as they shrink fast. Stores whether they
 * have converged. A step that fails, or that makes the next one longer, is undone. */
static bool take_chord_steps(const BrioIterate *iterate, double next_norm, bool *converged, GError **error)
{
    double last_norm = INFINITY;
    while (next_norm > iterate->newton->settings.tolerance) {
        if (!(next_norm < last_norm))
            return undo_step(iterate, error);
        if (next_norm >= CHORD_CONTRACTION * last_norm)
            return true;
        last_norm = next_norm;
        brio_vector_copy(iterate->step, iterate->next);
        g_autoptr(GError) failure = NULL;
        if (!take_step(iterate, false, &next_norm, &failure))
            return undo_step(iterate, error);
    }
    *converged = true;
    return finish(iterate, next_norm, error);
}

/* Starts with the factors of an earlier solve. */
static bool try_old_jacobian(const BrioIterate *iterate, double *next_norm, bool *converged, GError **error)
{
    if (!brio_step_solve(iterate, 0, error) || !take_step(iterate, false, next_norm, error))
        return false;
    const double step_norm = brio_iterate_step_norm(iterate, iterate->step);
    if (*next_norm <= iterate->newton->settings.tolerance || *next_norm < CHORD_CONTRACTION * step_norm)
        return take_chord_steps(iterate, *next_norm, converged, error);
    if (*next_norm > step_norm) /* the old Jacobian made it worse */
        return undo_step(iterate, error);
    return true;
}

/* Whether the next step can do without a new Jacobian. An iterative solver's steps are inexact in any
 * case, so its estimate serves if that leaves less than the tolerance. */
static bool jacobian_serves(const BrioIterate *iterate, double next_norm)
{
    const BrioNewton *newton = iterate->newton;
    if (next_norm <= newton->settings.tolerance)
        return true;
    const double rate = next_norm / brio_iterate_step_norm(iterate, iterate->step);
    if (brio_linear_solver_is_iterative(newton->solver))
        return next_norm * MAX(rate, BRIO_ESTIMATE_ACCURACY) <= newton->settings.tolerance;
    return newton->can_reuse && rate < CHORD_CONTRACTION;
}

/* Beyond a limit load the unknowns may run away, and their scales with them, until a step looks small. The
 * residual then is still large, and larger than it was at the first guess. */
static bool has_run_away(const BrioIterate *iterate, const BrioVector *first_residual)
{
    const BrioNewton *newton = iterate->newton;
    const double norm =
        newton->iterations > 1 ? brio_scales_residual_norm(newton->scales, iterate->residual) : 0;
    return norm > MAX(LARGE_RESIDUAL, newton->settings.tolerance) &&
           norm > brio_scales_residual_norm(newton->scales, first_residual);
}

/* A body under stress may not move at all, as when it is heated and held. Its unknowns are then only the
 * rounding of forces that cancel, and the steps stop shrinking. */
static bool is_balanced(const BrioIterate *iterate)
{
    const BrioSystem *system = iterate->system;
    if (!system->shares || iterate->border->count > 0)
        return false;
    g_autoptr(BrioVector) shares = brio_vector_new(system->unknown_count);
    system->shares(system->data, shares);
    return brio_scales_is_rounding(iterate->newton->scales, iterate->residual, shares);
}

static bool converge(const BrioIterate *iterate, GError **error)
{
    BrioNewton *newton = iterate->newton;
    g_autoptr(BrioVector) first_residual = brio_vector_clone(iterate->residual);
    bool converged = false;
    double next_norm = INFINITY;
    if (newton->can_reuse && !brio_linear_solver_is_iterative(newton->solver) &&
        !try_old_jacobian(iterate, &next_norm, &converged, error))
        return false;
    while (!converged) {
        if (!brio_context_go_on(newton->context, error))
            return false;
        if (newton->iterations == newton->settings.max_iterations)
            return brio_give_up(
                error,
                "it has not converged in %d iterations, and the next step is still %.1e of the solution. "
                "Try a better first guess, [continuation], or %s in [newton].",
                newton->iterations, next_norm,
                iterate->searches || newton->settings.searches_after_failure ? "more max-iterations"
                                                                             : "line-search = yes");
        newton->iterations++;
        const double last_norm = next_norm;
        if (!brio_step_find(iterate, next_norm, error) ||
            !take_step(iterate, iterate->searches, &next_norm, error))
            return false;
        if (next_norm > MAX(STAGNATION * last_norm, newton->settings.tolerance) && is_balanced(iterate))
            return true;
        if (!newton->context->report.shows_study)
            brio_report_passing(&newton->context->report, "Newton %d: %d unknowns, next step %.1e",
                                newton->iterations, iterate->system->unknown_count, next_norm);
        if (jacobian_serves(iterate, next_norm) && !take_chord_steps(iterate, next_norm, &converged, error))
            return false;
    }
    return !has_run_away(iterate, first_residual) ||
           brio_give_up(error,
                        "it diverged: after %d iterations the residual is larger than at first. There may be "
                        "no solution, as beyond a limit load; try smaller steps, or [continuation].",
                        newton->iterations);
}

/* Goes back to the first guess, and solves with what the iterate now says. */
static bool start_again(const BrioIterate *iterate, const BrioVector *guess, GError **error)
{
    BrioNewton *newton = iterate->newton;
    const int spent = newton->iterations;
    newton->can_reuse = false;
    newton->iterations = 0;
    brio_vector_copy(iterate->start, guess);
    const bool solved = undo_step(iterate, error) && converge(iterate, error);
    newton->iterations += spent;
    return solved;
}

/* Whole steps reach some solutions that a line search stalls short of, and the other way round. So after
 * whole steps have led astray, this goes back to the first guess and searches. */
static bool retry_with_search(BrioIterate *iterate, const BrioVector *guess)
{
    brio_iterate_remember(iterate);
    brio_vector_combine(iterate->step, 1, iterate->start, -1, guess);
    if (brio_vector_add_dot(0, iterate->step, iterate->step) == 0)
        return false;
    brio_report_line(&iterate->newton->context->report,
                     "whole Newton steps failed; trying again with a line search");
    iterate->searches = true;
    g_autoptr(GError) error = NULL;
    return start_again(iterate, guess, &error);
}

/* An assembled Jacobian suits more solvers, and shows what is wrong with a problem. */
static bool retry_assembled(BrioIterate *iterate, const BrioVector *guess, GError **error)
{
    BrioNewton *newton = iterate->newton;
    brio_report_line(&newton->context->report, "the matrix-free solve failed; assembling the Jacobian");
    g_clear_error(error);
    iterate->is_matrix_free = false;
    newton->has_stalled = start_again(iterate, guess, error);
    return newton->has_stalled;
}

bool brio_newton_solve(BrioNewton *newton, const BrioSystem *system, const BrioBorder *border, GError **error)
{
    g_auto(BrioIterate) iterate = brio_iterate_begin(newton, system, border);
    newton->can_reuse &= iterate.border->count == 0;
    newton->iterations = 0;
    newton->magnification = 0;
    if (brio_vector_length(iterate.step) == 0)
        return brio_iterate_evaluate(&iterate, iterate.residual, error);

    brio_iterate_remember(&iterate);
    iterate.is_matrix_free = system->cell_jacobian && !newton->assembles && !newton->has_stalled &&
                             brio_linear_solver_is_matrix_free(newton->solver);
    g_autoptr(BrioVector) guess = brio_vector_clone(iterate.start);
    bool solved = brio_iterate_evaluate(&iterate, iterate.residual, error) && converge(&iterate, error);
    if (!solved && newton->iterations > 0 && newton->matrix && newton->matrix->cells &&
        (*error)->code == BRIO_ERROR_SOLVE)
        solved = retry_assembled(&iterate, guess, error);
    if (!solved && newton->settings.searches_after_failure && (*error)->code == BRIO_ERROR_SOLVE)
        solved = retry_with_search(&iterate, guess);
    newton->can_reuse &= solved;
    if (solved) {
        g_clear_error(error);
        brio_check_conditioning(&iterate);
    }
    return solved;
}

bool brio_newton_linearise(BrioNewton *newton, const BrioSystem *system, GError **error)
{
    g_auto(BrioIterate) iterate = brio_iterate_begin(newton, system, NULL);
    return brio_iterate_evaluate(&iterate, iterate.residual, error) && brio_step_linearise(&iterate, error);
}

bool brio_newton_parameter_derivative(BrioNewton *newton, const BrioSystem *system, const BrioBorder *border,
                                      BrioVector *derivative, GError **error)
{
    g_auto(BrioIterate) iterate = brio_iterate_begin(newton, system, border);
    const bool found = brio_border_differentiate(&iterate, error);
    brio_vector_copy(derivative, iterate.responses->pdata[0]);
    return found;
}
