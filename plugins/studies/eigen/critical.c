/* The pencil whose eigenvalues are critical values of a parameter.
 *
 * The derivative of K follows the solution, as the stress in a column follows its load: it is taken along the
 * tangent du/dp = -K^-1 dF/dp, by a central difference of fourth order. */
#include "eigen.h"

static brio_result add_stiffness(Eigen *eigen, brio_discrete *problem, brio_vector *tangent, double change,
                                 double weight, Matrix **sum)
{
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(problem);
    g_auto(Scratch) state = scratch_new(problem, BRIO_UNKNOWNS);
    problem->get(problem, 0, state.vector);
    problem->axpby(problem, change, tangent, 1, state.vector);
    problem->set(problem, state.vector);
    BRIO_TRY(problem->set_parameter(problem, eigen->parameter, eigen->origin + change));
    g_autoptr(Pencil) moved = NULL;
    BRIO_TRY(eigen_make_pencil(eigen, problem, &moved));
    matrix_add(sum, weight, moved->terms[0]);
    return BRIO_SUCCESS;
}

brio_result eigen_make_critical_pencil(Eigen *eigen, brio_discrete *problem, double step, Pencil **made)
{
    g_auto(Scratch) tangent = scratch_new(problem, BRIO_UNKNOWNS);
    BRIO_TRY(problem->value(problem, eigen->parameter, &eigen->origin));
    BRIO_TRY(problem->parameter_derivative(problem, eigen->parameter, 1e4 * step, tangent.vector));
    if (problem->dot(problem, tangent.vector, tangent.vector) > 0) {
        BRIO_TRY(problem->factor(problem, NULL));
        BRIO_TRY(problem->solve(problem, tangent.vector, tangent.vector));
        problem->axpby(problem, -1, tangent.vector, 0, tangent.vector);
    }
    g_autoptr(Matrix) slope = NULL;
    for (int k = 1; k <= 2; k++) {
        g_autoptr(Matrix) difference = NULL; /* exactly 0 where K does not change */
        BRIO_TRY(add_stiffness(eigen, problem, tangent.vector, k * step, 1, &difference));
        BRIO_TRY(add_stiffness(eigen, problem, tangent.vector, -k * step, -1, &difference));
        matrix_add(&slope, (k == 1 ? 8 : -1) / (12 * step), difference);
    }
    matrix_prune(&slope, 0);
    BRIO_TRY(eigen_make_pencil(eigen, problem, made));
    g_clear_pointer(&(*made)->terms[2], matrix_free);
    matrix_free((*made)->terms[1]);
    (*made)->terms[1] = g_steal_pointer(&slope);
    return BRIO_SUCCESS;
}
