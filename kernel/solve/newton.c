/* Newton's method, with a line search, a border, and old Jacobians while they serve. */
#include "solve/newton.h"

#include "solve/refinement.h"

#include <string.h>

static const double SINGULAR = 1e-4;   /* a linear residual above this shows a singular matrix */
static const double LOOSEST = 1e-3;    /* the least accuracy of a step */
static const double ESTIMATE = 1e-2;   /* the accuracy of a solve that only tells how large a step is */
static const double FAST_ENOUGH = 0.1; /* an old Jacobian serves while steps shrink by this factor */
static const double FORCING = 0.03; /* a step of size s is found to s FORCING, which keeps Newton quadratic */
static const double SHORTEST = 1. / 1024; /* fraction of a step that the line search takes */
static const double DIFFERENCE = 1e-6;    /* of the parameter's size, for the derivative by it */

static const brio_option schema[] = {
    {"tolerance", BRIO_OPTION_NUMBER, "1e-8", "The last step's size, relative to each field"},
    {"max-iterations", BRIO_OPTION_INTEGER, "20", "The most Jacobians for one solve"},
    {"line-search", BRIO_OPTION_NUMBER, "",
     "Shorten steps that do not bring the solution nearer; by default only to retry a steady solve"},
    {"reuse", BRIO_OPTION_NUMBER, "",
     "Keep a Jacobian while it converges fast; by default only in time stepping"},
    {0},
};

/* Vectors have one more entry than there are unknowns: the border's. */
typedef struct {
    BrioNewton *newton;
    BrioSystem *system;
    const BrioBorder *border;
    int count;
    double *residual;
    double *step;
    double *next;     /* the step after it, by the same Jacobian */
    double *start;    /* the values that `step` starts from */
    double *response; /* J^-1 dR/d(parameter), and then dg/d(parameter) */
    double *gradient; /* of g */
} Solve;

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

static Solve begin(BrioNewton *newton, BrioSystem *system, const BrioBorder *border)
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
    return (Solve){newton,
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

static bool evaluate(const Solve *solve, double *residual, GError **error)
{
    if (!brio_assemble_residual(solve->system, residual, error))
        return false;
    residual[solve->count] = solve->border ? solve->border->evaluate(solve->border, solve->system, NULL) : 0;
    return true;
}

static bool set_parameter(const Solve *solve, double value, GError **error)
{
    solve->border->parameter->value = value;
    return brio_system_reshape(solve->system, error);
}

/* The derivative of the residual by the parameter, into `next`: by differences, since a parameter may
 * be anywhere, even in the undeformed shape. */
static bool differentiate_by_parameter(const Solve *solve, GError **error)
{
    const double value = solve->border->parameter->value;
    const double delta = DIFFERENCE * MAX(solve->border->size, fabs(value));
    if (!set_parameter(solve, value + delta, error) || !evaluate(solve, solve->next, error) ||
        !set_parameter(solve, value - delta, error) || !evaluate(solve, solve->step, error))
        return false;
    for (int i = 0; i <= solve->count; i++)
        solve->next[i] = (solve->next[i] - solve->step[i]) / (2 * delta);
    return set_parameter(solve, value, error) && evaluate(solve, solve->residual, error);
}

static bool explain_singular(double miss, GError **error)
{
    return brio_give_up(
        error,
        "the matrix is singular, or as good as: a linear solve left %.1e of its residual. Check that "
        "conditions hold every field in place, against turning too, and that the elements suit each other.",
        miss);
}

/* The Jacobian of the last residual's state, if it is not plainly singular. */
static BrioMatrix *assemble(const Solve *solve, GError **error)
{
    BrioMatrix *matrix = brio_assemble_jacobian(solve->system, error);
    solve->newton->jacobian_count += matrix != NULL;
    return matrix && brio_gauge_inspect(solve->newton->gauge, matrix, error) ? matrix : NULL;
}

/* Assembles it and factors it. */
static bool linearise(const Solve *solve, GError **error)
{
    BrioNewton *newton = solve->newton;
    brio_newton_forget(newton);
    if (solve->border && !differentiate_by_parameter(solve, error))
        return false;
    BrioMatrix *matrix = assemble(solve, error);
    if (!matrix || !brio_linear_factor(newton->linear, matrix, error))
        return false;
    if (solve->border) {
        solve->border->evaluate(solve->border, solve->system, solve->gradient);
        solve->response[solve->count] = solve->next[solve->count];
        return brio_linear_solve(newton->linear, solve->next, solve->response, 0, error);
    }
    newton->linearised = newton->reuses ? brio_snapshot_new(solve->system) : NULL;
    newton->linearised_step = solve->system->model->clock->now.steps[0];
    return true;
}

/* Turns J^-1 R into the step of the bordered system, by block elimination. */
static void eliminate_border(const Solve *solve, double *step)
{
    double excess = solve->residual[solve->count];
    double pivot = solve->response[solve->count];
    for (int i = 0; i < solve->count; i++) {
        excess -= solve->gradient[i] * step[i];
        pivot -= solve->gradient[i] * solve->response[i];
    }
    step[solve->count] = excess / pivot;
    for (int i = 0; i < solve->count; i++)
        step[i] -= step[solve->count] * solve->response[i];
}

/* The step for the present residual, which is checked against the matrix. */
static bool find_step(const Solve *solve, double accuracy, GError **error)
{
    BrioNewton *newton = solve->newton;
    if (!brio_linear_solve(newton->linear, solve->residual, solve->step, solve->border ? 0 : accuracy, error))
        return false;
    const double miss = brio_gauge_weigh(newton->gauge, newton->linear->matrix, solve->step, solve->residual);
    const bool iterated =
        newton->linear->iterations > 0; /* then it has minimised another norm, and vouches for that */
    if (!(miss <= (iterated ? 1 : SINGULAR)))
        return explain_singular(miss, error);
    if (solve->border) {
        eliminate_border(solve, solve->step);
        brio_gauge_weigh(newton->gauge, newton->linear->matrix, solve->step, solve->residual);
    }
    return true;
}

/* Newton's step, with a new Jacobian. `size` is what the last Jacobian made of it, in `next`, or infinite.
 * That tells how accurate it need be, and its factors may serve to find it. */
static bool find_true_step(const Solve *solve, double size, GError **error)
{
    BrioNewton *newton = solve->newton;
    BrioLinear *linear = newton->linear;
    const double accuracy = isinf(size) ? 0 : MIN(LOOSEST, FORCING * MAX(size, newton->tolerance / size));
    if (isinf(size) || solve->border || newton->reuses || linear->iterations > 0 ||
        !brio_refinement_budget(linear->matrix))
        return linearise(solve, error) && find_step(solve, accuracy, error);

    BrioMatrix *matrix = assemble(solve, error);
    bool converged = false;
    memcpy(solve->step, solve->next, solve->count * sizeof(double));
    if (!matrix ||
        (matrix->serial == linear->analysed &&
         !brio_refine(linear, newton->gauge, solve->residual, solve->step, accuracy, &converged, error)))
        return false;
    if (!converged)
        return brio_linear_factor(linear, matrix, error) && find_step(solve, accuracy, error);
    brio_gauge_weigh(newton->gauge, matrix, solve->step, solve->residual);
    return true;
}

static bool estimate_next(const Solve *solve, GError **error)
{
    if (!brio_linear_solve(solve->newton->linear, solve->residual, solve->next, ESTIMATE, error))
        return false;
    if (solve->border)
        eliminate_border(solve, solve->next);
    return true;
}

static double size_of(const Solve *solve, const double *step)
{
    const double size = brio_gauge_step_size(solve->newton->gauge, step);
    const BrioBorder *border = solve->border;
    const double its_size =
        border ? fabs(step[solve->count]) / MAX(border->size, fabs(border->parameter->value)) : 0;
    return isnan(its_size) ? INFINITY : MAX(size, its_size);
}

static void remember_start(const Solve *solve)
{
    const BrioStore *store = &solve->system->store;
    for (int i = 0; i < solve->count; i++)
        solve->start[i] = store->levels[0][store->free_values[i]];
    solve->start[solve->count] = solve->border ? solve->border->parameter->value : 0;
}

/* Goes to start - fraction step, and finds the residual there. */
static bool move(const Solve *solve, const double *step, double fraction, GError **error)
{
    BrioStore *store = &solve->system->store;
    for (int i = 0; i < solve->count; i++)
        store->levels[0][store->free_values[i]] = solve->start[i] - fraction * step[i];
    return (!solve->border ||
            set_parameter(solve, solve->start[solve->count] - fraction * step[solve->count], error)) &&
           evaluate(solve, solve->residual, error);
}

/* Takes the step, or with a line search as much of it as makes the next one shorter (Deuflhard's
 * natural monotonicity test). Stores the size of the next, which is 0 if there is none to take. */
static bool advance(const Solve *solve, bool searches, double *next_size, GError **error)
{
    const double size = size_of(solve, solve->step);
    remember_start(solve);
    for (int halvings = 0;; halvings++) {
        const double fraction = ldexp(1, -halvings);
        const bool may_shorten = searches && fraction > SHORTEST;
        if (!move(solve, solve->step, fraction, error)) {
            if (!may_shorten || (*error)->code != BRIO_ERROR_SOLVE)
                return false;
            g_clear_error(error);
            continue;
        }
        *next_size = 0;
        if (!solve->border && brio_gauge_is_rounding(solve->newton->gauge, solve->residual))
            return true;
        if (!estimate_next(solve, error))
            return false;
        *next_size = size_of(solve, solve->next);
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
static bool coast(const Solve *solve, double size, bool *converged, GError **error)
{
    const BrioNewton *newton = solve->newton;
    for (double last = INFINITY; size > newton->tolerance;) {
        if (!(size < FAST_ENOUGH * last))
            return size < last || move(solve, solve->step, 0, error);
        last = size;
        memcpy(solve->step, solve->next, (solve->count + 1) * sizeof(double));
        if (!advance(solve, false, &size, error)) {
            g_clear_error(error);
            return move(solve, solve->step, 0, error);
        }
    }
    *converged = true;
    remember_start(solve);
    return size == 0 || move(solve, solve->next, 1, error);
}

static bool iterate(const Solve *solve, GError **error)
{
    BrioNewton *newton = solve->newton;
    BrioWorkplace *workplace = solve->system->model->host.workplace;
    bool converged = false;
    double size = INFINITY;
    if (newton->linearised && newton->linear->iterations == 0) {
        if (!find_step(solve, 0, error) || !advance(solve, false, &size, error))
            return false;
        const bool shrinks = size <= newton->tolerance || size < FAST_ENOUGH * size_of(solve, solve->step);
        if (shrinks ? !coast(solve, size, &converged, error)
                    : size > size_of(solve, solve->step) && !move(solve, solve->step, 0, error))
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
        if (!find_true_step(solve, size, error) || !advance(solve, newton->line_search, &size, error))
            return false;
        brio_report_passing(&workplace->report, "Newton %d: %d unknowns, next step %.1e", newton->iterations,
                            solve->count, size);
        const bool coasts = newton->linearised && newton->linear->iterations == 0 &&
                            size < FAST_ENOUGH * size_of(solve, solve->step);
        if ((size <= newton->tolerance || coasts) && !coast(solve, size, &converged, error))
            return false;
    }
    return true;
}

/* Whole steps reach some solutions that a line search stalls short of, and the other way round. So after
 * whole steps have led astray, goes back to the first guess and searches. */
static bool retry_with_search(const Solve *solve, const double *guess)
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
    const bool solved = evaluate(solve, solve->residual, &error) && iterate(solve, &error);
    newton->line_search = false;
    newton->iterations += spent;
    return solved;
}

bool brio_newton_solve(BrioNewton *newton, BrioSystem *system, const BrioBorder *border, GError **error)
{
    const Solve solve = begin(newton, system, border);
    newton->iterations = 0;
    remember_start(&solve);
    g_autofree double *guess =
        newton->searches_after_failure ? g_memdup2(solve.start, (solve.count + 1) * sizeof(double)) : NULL;
    bool solved =
        evaluate(&solve, solve.residual, error) && ((solve.count == 0 && !border) || iterate(&solve, error));
    if (!solved && newton->iterations > 1 && strstr((*error)->message, "NaN or infinite"))
        g_prefix_error(error, "it diverged, and after %d iterations ", newton->iterations);
    if (!solved && guess && (*error)->code == BRIO_ERROR_SOLVE && (solved = retry_with_search(&solve, guess)))
        g_clear_error(error);
    if (!solved)
        brio_newton_forget(newton);
    g_free(solve.residual);
    return solved;
}

bool brio_newton_linearise(BrioNewton *newton, BrioSystem *system, GError **error)
{
    const Solve solve = begin(newton, system, NULL);
    const bool done = evaluate(&solve, solve.residual, error) && linearise(&solve, error);
    g_free(solve.residual);
    return done;
}

bool brio_newton_sensitivity(BrioNewton *newton, BrioSystem *system, const BrioBorder *border, double *slopes,
                             GError **error)
{
    g_assert(border);
    const Solve solve = begin(newton, system, border);
    const bool done = linearise(&solve, error);
    for (int i = 0; done && i < solve.count; i++)
        slopes[i] = -solve.response[i];
    g_free(solve.residual);
    return done;
}
