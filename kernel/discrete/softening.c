/* The stages from soft bounds to hard ones. */
#include "discrete/softening.h"

enum { QUICK_ITERATIONS = 4, MOST_STEPS_A_STAGE = 8 };

enum { COMPLIANT_STAGES = 8, MOST_REACHES = 6, WIDENING = 4 };

/* Each stage is so much harder, and so has a boundary layer of a quarter the width. */
static const double HARDENING = 16;
static const double HARDEST = 100;

/* (h / L)^2, at which the layer is as wide as the mesh. */
static double least_hardness(const BrioLayout *layout)
{
    double least = 1;
    BRIO_FOR_EACH (const BrioField, field, layout->model->fields)
        if (field->bounds[0])
            least = MIN(least, pow(brio_layout_space(layout, field)->node_count,
                                   -2.0 / field->mesh->coarse->cell_dim));
    return least;
}

/* One whole Newton step, after which the residual is known again. */
static bool take_step(BrioDiscrete *discrete, const BrioSystem *system, GError **error)
{
    g_autoptr(BrioVector) residual = brio_vector_new(system->unknown_count);
    g_autoptr(BrioVector) step = brio_vector_new(system->unknown_count);
    g_autoptr(BrioVector) unknowns = brio_vector_new(system->unknown_count);
    if (!system->residual(discrete, residual, error) ||
        !brio_newton_linearise(discrete->newton, system, error) ||
        !brio_linear_solver_solve(discrete->newton->solver, residual, step, 0, error))
        return false;
    system->get(discrete, unknowns);
    brio_vector_combine(unknowns, 1, unknowns, -1, step);
    system->set(discrete, unknowns);
    return system->residual(discrete, residual, error);
}

/* Returns how many steps it has taken. After a failure the unknowns are as they were. */
static int follow_path(BrioDiscrete *discrete, const BrioSystem *system, const BrioVector *guess)
{
    BrioBounds *bounds = discrete->bounds;
    g_autoptr(GError) error = NULL;
    int count = 0;
    system->set(discrete, guess);
    for (bounds->hardness = HARDENING * least_hardness(discrete->state->layout);
         bounds->hardness < HARDEST && !error; bounds->hardness *= HARDENING)
        for (int steps = 0; steps < MOST_STEPS_A_STAGE; steps++) {
            count++;
            if (!take_step(discrete, system, &error) || !bounds->has_changed)
                break;
        }
    bounds->hardness = INFINITY;
    if (error)
        system->set(discrete, guess);
    discrete->newton->can_reuse = false;
    return count;
}

/* If Newton's method fails after some steps, as where contact creeps along a slender body a node at a time,
 * this starts again with compliant multipliers, and stiffens them. */
static bool solve_by_stiffening(BrioDiscrete *discrete, const BrioSystem *system, GError **error)
{
    BrioNewton *newton = discrete->newton;
    g_autoptr(BrioVector) guess = brio_vector_new(system->unknown_count);
    system->get(discrete, guess);
    if (brio_newton_solve(newton, system, NULL, error))
        return true;
    if ((*error)->code != BRIO_ERROR_SOLVE || newton->iterations < QUICK_ITERATIONS - 1)
        return false;
    int spent = newton->iterations;
    system->set(discrete, guess);
    for (int stage = COMPLIANT_STAGES, failures = 0; stage > 0 && failures < 3; stage--) {
        discrete->bounds->compliance = pow(HARDENING, stage - 2);
        g_autoptr(GError) failure = NULL;
        if (brio_newton_solve(newton, system, NULL, &failure))
            system->get(discrete, guess);
        system->set(discrete, guess);
        newton->can_reuse = false;
        spent += newton->iterations;
        failures += failure != NULL;
    }
    discrete->bounds->compliance = 0;
    g_clear_error(error);
    const bool is_solved = brio_newton_solve(newton, system, NULL, error);
    newton->iterations += spent;
    return is_solved;
}

/* While every multiplier is at its bound, a body that only they hold is loose. So after a failure, this frees
 * those with the least gap for one step; and while that fails too, those within a wider reach. A gap that is
 * only rounding then counts as closed, which holds a body that has no load yet. */
static bool solve_with_multipliers(BrioDiscrete *discrete, const BrioSystem *system, GError **error)
{
    BrioBounds *bounds = discrete->bounds;
    const double least_gap = bounds->least_gap;
    g_autoptr(BrioVector) guess = brio_vector_new(system->unknown_count);
    g_autoptr(BrioVector) residual = brio_vector_new(system->unknown_count);
    system->get(discrete, guess);
    bool is_solved = solve_by_stiffening(discrete, system, error);
    double reach = least_gap * (1 + 1e-6) + G_MINDOUBLE;
    for (int tries = 0; tries < MOST_REACHES && !is_solved && isfinite(reach); tries++) {
        g_autoptr(GError) failure = NULL;
        system->set(discrete, guess);
        bounds->reach = reach;
        if ((*error)->code != BRIO_ERROR_SOLVE || !system->residual(discrete, residual, &failure))
            break;
        reach = least_gap + WIDENING * (bounds->least_gap - least_gap);
        const bool has_stepped = take_step(discrete, system, &failure);
        bounds->reach *= 1e-9;
        discrete->newton->can_reuse = false;
        is_solved = has_stepped && solve_by_stiffening(discrete, system, &failure);
    }
    bounds->reach = 0;
    if (is_solved)
        g_clear_error(error);
    return is_solved;
}

bool brio_solve_with_bounds(BrioDiscrete *discrete, const BrioSystem *system, const BrioBorder *border,
                            GError **error)
{
    BrioNewton *newton = discrete->newton;
    g_autoptr(BrioVector) guess = brio_vector_new(system->unknown_count);
    if (!system->residual(discrete, guess, error))
        return false;
    bool can_soften = false;
    for (int row = 0; row < system->unknown_count; row++)
        can_soften |= discrete->bounds->can_soften[row] && discrete->bounds->weights[row] != 0;
    if (border && border->count > 0)
        return brio_newton_solve(newton, system, border, error);
    if (!can_soften)
        return solve_with_multipliers(discrete, system, error);
    system->get(discrete, guess);
    const BrioNewtonSettings settings = newton->settings;
    newton->settings.max_iterations = MIN(settings.max_iterations, QUICK_ITERATIONS);
    newton->settings.searches_after_failure = false;
    const bool is_solved = brio_newton_solve(newton, system, NULL, error);
    newton->settings = settings;
    if (is_solved || (*error)->code != BRIO_ERROR_SOLVE)
        return is_solved;
    g_clear_error(error);
    const int spent = newton->iterations + follow_path(discrete, system, guess);
    const bool is_finished = brio_newton_solve(newton, system, NULL, error);
    newton->iterations += spent;
    return is_finished;
}
