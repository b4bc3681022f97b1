/* Newton's method, and which steps it takes: whole, shortened, or by an old Jacobian while that serves. */
#include "solve/newton.h"

#include "solve/iterate.h"

#include <string.h>

static const double FAST_ENOUGH = 0.1;    /* an old Jacobian serves while steps shrink by this factor */
static const double SHORTEST = 1. / 1024; /* fraction of a step that the line search takes */

static const double PLAINLY_MORE = 1e3; /* by this factor a guess may overrate the next step */

static const brio_option schema[] = {
    {"tolerance", BRIO_OPTION_NUMBER, "1e-8", "The last step's size, relative to each field"},
    {"max-iterations", BRIO_OPTION_INTEGER, "20", "The most Jacobians for one solve"},
    {"line-search", BRIO_OPTION_NUMBER, "",
     "Shorten steps that do not bring the solution nearer; by default only to retry a steady solve"},
    {"reuse", BRIO_OPTION_NUMBER, "",
     "Keep a Jacobian while it converges fast; by default only in time stepping"},
    {0},
};

BrioNewton *brio_newton_new(BrioModel *model, GError **error)
{
    BrioNewton *newton = g_new0(BrioNewton, 1);
    const BrioSection *section = brio_document_find(model->document, "newton", NULL);
    newton->own_section = brio_section_new("newton", "", model->document->path);
    BrioOptions *options = newton->options =
        brio_options_new(section ? section : newton->own_section, &model->host.interpreter);
    brio_options_allow(options, schema);
    if (!brio_options_check(options, NULL, error) || !brio_options_positive(options, "tolerance", error) ||
        !brio_options_positive(options, "max-iterations", error) ||
        !(newton->linear = brio_linear_new(model, error))) {
        brio_newton_free(newton);
        return NULL;
    }
    newton->tolerance = brio_options_number(options, "tolerance");
    newton->max_iterations = (int)brio_options_number(options, "max-iterations");
    const bool has_chosen = brio_options_text(options, "line-search");
    newton->line_search = has_chosen && brio_options_number(options, "line-search") != 0;
    newton->searches_after_failure =
        !has_chosen && !model->clock->options && !brio_document_find(model->document, "continuation", NULL);
    newton->reuses = brio_options_text(options, "reuse") ? brio_options_number(options, "reuse") != 0
                                                         : model->clock->options != NULL;
    return newton;
}

void brio_newton_free(BrioNewton *newton)
{
    if (!newton)
        return;
    brio_linear_free(newton->linear);
    brio_newton_forget(newton);
    brio_gauge_free(newton->gauge);
    brio_options_free(newton->options);
    brio_section_free(newton->own_section);
    g_free(newton);
}

void brio_newton_forget(BrioNewton *newton)
{
    g_clear_pointer(&newton->linearised, brio_snapshot_unref);
}

static BrioIterate begin(BrioNewton *newton, BrioSystem *system, const BrioBorder *border)
{
    if (!newton->gauge || newton->gauge->system != system) {
        brio_newton_forget(newton);
        brio_gauge_free(newton->gauge);
        newton->gauge = brio_gauge_new(system);
    }
    if (border || newton->linearised_step != system->model->clock->now.steps[0])
        brio_newton_forget(newton);
    const size_t length = system->store.free_count + 1;
    double *all = g_new0(double, (border ? 6 : 4) * length);
    return (BrioIterate){newton,
                         system,
                         border,
                         system->store.free_count,
                         all,
                         all + length,
                         all + 2 * length,
                         all + 3 * length,
                         border ? all + 4 * length : NULL,
                         border ? all + 5 * length : NULL};
}

/* Says of a residual that could not be found how long Newton's method had gone well. Returns false. */
static bool explain_divergence(const BrioNewton *newton, GError **error)
{
    if (newton->iterations > 1 && (*error)->code == BRIO_ERROR_SOLVE)
        g_prefix_error(error, "it diverged, and after %d iterations ", newton->iterations);
    return false;
}

/* An estimate of the next step costs an iterative solver about as much as the step itself. It is spared
 * where the residual has fallen too little for the solve to be near its end. */
static bool is_plainly_unfinished(const BrioIterate *solve, double guessed_size)
{
    const BrioNewton *newton = solve->newton;
    return newton->linear->iterations > 0 && !solve->border && isfinite(guessed_size) &&
           guessed_size > PLAINLY_MORE * newton->tolerance;
}

/* Takes the step, or with a line search as much of it as makes the next one shorter (Deuflhard's
 * natural monotonicity test). Stores the size of the next, which is 0 if there is none to take. */
static bool advance(const BrioIterate *solve, bool searches, double *next_size, GError **error)
{
    const double size = brio_iterate_size_of(solve, solve->step);
    const double size_per_residual = size / brio_gauge_residual_size(solve->newton->gauge, solve->residual);
    brio_iterate_remember(solve);
    for (int halvings = 0;; halvings++) {
        const double fraction = ldexp(1, -halvings);
        const bool may_shorten = searches && fraction > SHORTEST;
        if (!brio_iterate_move(solve, solve->step, fraction, error)) {
            if (!may_shorten || (*error)->code != BRIO_ERROR_SOLVE)
                return explain_divergence(solve->newton, error);
            g_clear_error(error);
            continue;
        }
        *next_size = 0;
        if (!solve->border && brio_gauge_is_rounding(solve->newton->gauge, solve->residual))
            return true;
        *next_size = size_per_residual * brio_gauge_residual_size(solve->newton->gauge, solve->residual);
        if (!searches && is_plainly_unfinished(solve, *next_size))
            return true;
        if (!brio_iterate_estimate_next(solve, error))
            return false;
        *next_size = brio_iterate_size_of(solve, solve->next);
        if (!searches || *next_size <= MAX((1 - fraction / 4) * size, solve->newton->tolerance))
            return true;
        if (!may_shorten)
            return brio_give_up(
                error, "the line search found no step that leads nearer to a solution. There may be none; "
                       "try a better first guess, or [continuation].");
    }
}

/* Takes steps with the Jacobian at hand for as long as they shrink fast, and stores whether they have
 * converged. If they stop shrinking, goes back to where they last did. */
static bool coast(const BrioIterate *solve, double size, bool *converged, GError **error)
{
    const BrioNewton *newton = solve->newton;
    for (double last = INFINITY; size > newton->tolerance;) {
        if (!(size < FAST_ENOUGH * last))
            return size < last || brio_iterate_move(solve, solve->step, 0, error);
        last = size;
        memcpy(solve->step, solve->next, (solve->count + 1) * sizeof(double));
        if (!advance(solve, false, &size, error)) {
            g_clear_error(error);
            return brio_iterate_move(solve, solve->step, 0, error);
        }
    }
    *converged = true;
    brio_iterate_remember(solve);
    return size == 0 || brio_iterate_move(solve, solve->next, 1, error);
}

/* Whether the next step, of this size, can do without a new Jacobian. An iterative solver's steps are
 * inexact in any case, so its estimate serves if that leaves less than the tolerance. */
static bool jacobian_serves(const BrioIterate *solve, double size)
{
    const BrioNewton *newton = solve->newton;
    if (size <= newton->tolerance)
        return true;
    const double rate = size / brio_iterate_size_of(solve, solve->step);
    if (newton->linear->iterations > 0)
        return size * MAX(rate, BRIO_ESTIMATE_ACCURACY) <= newton->tolerance;
    return newton->linearised && rate < FAST_ENOUGH;
}

static bool converge(const BrioIterate *solve, GError **error)
{
    BrioNewton *newton = solve->newton;
    BrioWorkplace *workplace = solve->system->model->host.workplace;
    bool converged = false;
    double size = INFINITY;
    if (newton->linearised && newton->linear->iterations == 0) {
        if (!brio_iterate_find_step(solve, 0, error) || !advance(solve, false, &size, error))
            return false;
        const bool shrinks =
            size <= newton->tolerance || size < FAST_ENOUGH * brio_iterate_size_of(solve, solve->step);
        if (shrinks ? !coast(solve, size, &converged, error)
                    : size > brio_iterate_size_of(solve, solve->step) &&
                          !brio_iterate_move(solve, solve->step, 0, error))
            return false;
    }
    while (!converged) {
        if (!brio_workplace_go_on(workplace, error))
            return false;
        if (newton->iterations == newton->max_iterations)
            return brio_give_up(
                error,
                "it has not converged in %d iterations, and the next step is still %.1e of the solution. "
                "Try a better first guess, [continuation], or %s in [newton].",
                newton->iterations, size,
                newton->line_search || newton->searches_after_failure ? "more max-iterations"
                                                                      : "line-search = yes");
        newton->iterations++;
        if (!brio_iterate_find_true_step(solve, size, error) ||
            !advance(solve, newton->line_search, &size, error))
            return false;
        brio_report_passing(&workplace->report, "Newton %d: %d unknowns, next step %.1e", newton->iterations,
                            solve->count, size);
        if (jacobian_serves(solve, size) && !coast(solve, size, &converged, error))
            return false;
    }
    return true;
}

/* Whole steps reach some solutions that a line search stalls short of, and the other way round. So after
 * whole steps have led astray, goes back to the first guess and searches. */
static bool retry_with_search(const BrioIterate *solve, const double *guess)
{
    BrioNewton *newton = solve->newton;
    double *values = solve->system->store.levels[0];
    const int *free_values = solve->system->store.free_values;
    bool has_moved = false;
    for (int i = 0; i < solve->count; i++) {
        has_moved |= values[free_values[i]] != guess[i];
        values[free_values[i]] = guess[i];
    }
    if (!has_moved)
        return false;
    brio_report_line(&solve->system->model->host.workplace->report,
                     "whole Newton steps failed; trying again with a line search");
    const int spent = newton->iterations;
    g_autoptr(GError) error = NULL;
    brio_newton_forget(newton);
    newton->iterations = 0;
    newton->line_search = true;
    const bool solved = brio_iterate_evaluate(solve, solve->residual, &error) && converge(solve, &error);
    newton->line_search = false;
    newton->iterations += spent;
    return solved;
}

bool brio_newton_solve(BrioNewton *newton, BrioSystem *system, const BrioBorder *border, GError **error)
{
    const BrioIterate solve = begin(newton, system, border);
    newton->iterations = 0;
    g_autofree double *guess = newton->searches_after_failure ? g_new0(double, solve.count + 1) : NULL;
    if (guess)
        brio_store_copy_free(&system->store, guess);
    bool solved = brio_iterate_evaluate(&solve, solve.residual, error) &&
                  ((solve.count == 0 && !border) || converge(&solve, error));
    if (!solved && guess && (*error)->code == BRIO_ERROR_SOLVE && (solved = retry_with_search(&solve, guess)))
        g_clear_error(error);
    if (!solved)
        brio_newton_forget(newton);
    g_free(solve.residual);
    return solved;
}

bool brio_newton_linearise(BrioNewton *newton, BrioSystem *system, GError **error)
{
    const BrioIterate solve = begin(newton, system, NULL);
    const bool done =
        brio_iterate_evaluate(&solve, solve.residual, error) && brio_iterate_linearise(&solve, error);
    g_free(solve.residual);
    return done;
}

bool brio_newton_sensitivity(BrioNewton *newton, BrioSystem *system, const BrioBorder *border, double *slopes,
                             GError **error)
{
    g_assert(border);
    const BrioIterate solve = begin(newton, system, border);
    const bool done = brio_iterate_linearise(&solve, error);
    for (int i = 0; done && i < solve.count; i++)
        slopes[i] = -solve.response[i];
    g_free(solve.residual);
    return done;
}
