/* The linear algebra of one Newton step, with a border if there is one. */
#include "solve/iterate.h"

#include "solve/refinement.h"

#include <string.h>

static const double SUSPECT = 1e-4;   /* a direct solve that leaves more of its residual is looked into */
static const double SINGULAR = 1e-3;  /* the matrix is, if a solve for that changes the step by more */
static const double SEARCHING = 1e-6; /* the least accuracy of the steps that a line search compares */
static const double LOOSEST = 1e-2;   /* the least accuracy of a step */
static const double FORCING = 0.1; /* a step of size s is found to s FORCING, which keeps Newton quadratic */
static const double MARGIN = 0.1;  /* on that, for a solver: it sees the residual and not the error */
static const double DIFFERENCE = 1e-6; /* of the parameter's size, for the derivative by it */

bool brio_iterate_evaluate(const BrioIterate *solve, double *residual, GError **error)
{
    if (!brio_assemble_residual(solve->system, residual, error))
        return false;
    residual[solve->count] = solve->border ? solve->border->evaluate(solve->border, solve->system, NULL) : 0;
    return true;
}

static bool set_parameter(const BrioIterate *solve, double value, GError **error)
{
    solve->border->parameter->value = value;
    return brio_system_reshape(solve->system, error);
}

/* The derivative of the residual by the parameter, into `next`: by differences, since a parameter may
 * be anywhere, even in the undeformed shape. */
static bool differentiate_by_parameter(const BrioIterate *solve, GError **error)
{
    const double value = solve->border->parameter->value;
    const double delta = DIFFERENCE * MAX(solve->border->size, fabs(value));
    if (!set_parameter(solve, value + delta, error) || !brio_iterate_evaluate(solve, solve->next, error) ||
        !set_parameter(solve, value - delta, error) || !brio_iterate_evaluate(solve, solve->step, error))
        return false;
    for (int i = 0; i <= solve->count; i++)
        solve->next[i] = (solve->next[i] - solve->step[i]) / (2 * delta);
    return set_parameter(solve, value, error) && brio_iterate_evaluate(solve, solve->residual, error);
}

static double capped(const BrioNewton *newton, double accuracy)
{
    return newton->line_search ? MIN(accuracy, SEARCHING) : accuracy;
}

/* A large residual is left by a singular matrix, but also by a slender body, whose forces are small
 * differences. Only in the first case does it call for a correction as large as the step. */
static bool vindicate_step(const BrioIterate *solve, double miss, GError **error)
{
    BrioLinear *linear = solve->newton->linear;
    const BrioGauge *gauge = solve->newton->gauge;
    g_autofree double *correction = g_new0(double, solve->count + 1);
    if (isfinite(miss) && !brio_refine_once(linear, solve->residual, solve->step, correction, error))
        return false;
    if (isfinite(miss) &&
        brio_gauge_step_size(gauge, correction) < SINGULAR * brio_gauge_step_size(gauge, solve->step))
        return true;
    return brio_give_up(
        error, "the matrix is singular, or as good as: a linear solve left %.1e of its residual. %s%s", miss,
        BRIO_SINGULAR_ADVICE,
        solve->newton->iterations > 1
            ? " Or Newton's method has gone astray: try a better first guess, or [continuation]."
            : "");
}

/* The Jacobian of the last residual's state, if it is not plainly singular. */
static BrioMatrix *assemble(const BrioIterate *solve, GError **error)
{
    BrioMatrix *matrix = brio_assemble_jacobian(solve->system, error);
    solve->newton->jacobian_count += matrix != NULL;
    return matrix && brio_gauge_inspect(solve->newton->gauge, matrix, error) ? matrix : NULL;
}

bool brio_iterate_linearise(const BrioIterate *solve, GError **error)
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
static void eliminate_border(const BrioIterate *solve, double *step)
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

bool brio_iterate_find_step(const BrioIterate *solve, double accuracy, GError **error)
{
    BrioNewton *newton = solve->newton;
    if (!brio_linear_solve(newton->linear, solve->residual, solve->step,
                           solve->border ? 0 : capped(newton, accuracy), error))
        return false;
    const double miss = brio_gauge_weigh(newton->gauge, newton->linear->matrix, solve->step, solve->residual);
    /* An iterative solver has minimised another norm, and vouches for that. */
    const double allowed = newton->linear->iterations > 0 ? 1 : SUSPECT;
    if (!(miss <= allowed) && !vindicate_step(solve, miss, error))
        return false;
    if (solve->border) {
        eliminate_border(solve, solve->step);
        if (!isfinite(solve->step[solve->count]))
            return brio_give_up(
                error, "what is stepped does not change with the parameter here. Start from another value.");
        brio_gauge_weigh(newton->gauge, newton->linear->matrix, solve->step, solve->residual);
    }
    return true;
}

bool brio_iterate_find_true_step(const BrioIterate *solve, double size, GError **error)
{
    BrioNewton *newton = solve->newton;
    BrioLinear *linear = newton->linear;
    const double accuracy = isinf(size) ? 0 : MIN(LOOSEST, FORCING * MAX(size, newton->tolerance / size));
    if (isinf(size) || solve->border || newton->reuses || linear->iterations > 0 ||
        !brio_refinement_budget(linear->matrix))
        return brio_iterate_linearise(solve, error) &&
               brio_iterate_find_step(solve, MARGIN * accuracy, error);

    BrioMatrix *matrix = assemble(solve, error);
    bool converged = false;
    memcpy(solve->step, solve->next, solve->count * sizeof(double));
    if (!matrix ||
        (matrix->serial == linear->analysed &&
         !brio_refine(linear, newton->gauge, solve->residual, solve->step, accuracy, &converged, error)))
        return false;
    if (!converged)
        return brio_linear_factor(linear, matrix, error) &&
               brio_iterate_find_step(solve, MARGIN * accuracy, error);
    brio_gauge_weigh(newton->gauge, matrix, solve->step, solve->residual);
    return true;
}

bool brio_iterate_estimate_next(const BrioIterate *solve, GError **error)
{
    if (!brio_linear_solve(solve->newton->linear, solve->residual, solve->next,
                           capped(solve->newton, BRIO_ESTIMATE_ACCURACY), error))
        return false;
    if (solve->border)
        eliminate_border(solve, solve->next);
    return true;
}

double brio_iterate_size_of(const BrioIterate *solve, const double *step)
{
    const double size = brio_gauge_step_size(solve->newton->gauge, step);
    const BrioBorder *border = solve->border;
    const double its_size =
        border ? fabs(step[solve->count]) / MAX(border->size, fabs(border->parameter->value)) : 0;
    return isnan(its_size) ? INFINITY : MAX(size, its_size);
}

void brio_iterate_remember(const BrioIterate *solve)
{
    brio_store_copy_free(&solve->system->store, solve->start);
    solve->start[solve->count] = solve->border ? solve->border->parameter->value : 0;
}

bool brio_iterate_move(const BrioIterate *solve, const double *step, double fraction, GError **error)
{
    BrioStore *store = &solve->system->store;
    for (int i = 0; i < solve->count; i++)
        store->levels[0][store->free_values[i]] = solve->start[i] - fraction * step[i];
    return (!solve->border ||
            set_parameter(solve, solve->start[solve->count] - fraction * step[solve->count], error)) &&
           brio_iterate_evaluate(solve, solve->residual, error);
}
