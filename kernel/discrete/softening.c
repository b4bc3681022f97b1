/* The stages from soft bounds to hard ones. */
#include "discrete/softening.h"

enum { QUICK_ITERATIONS = 4, MOST_STEPS_A_STAGE = 8 };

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
                                   -2.0 / field->basis->cell->shape.dim));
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
    if (!can_soften || (border && border->count > 0))
        return brio_newton_solve(newton, system, border, error);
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
