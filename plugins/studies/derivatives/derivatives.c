/* Choosing how to differentiate and to solve, by the kind of problem. */
#include "derivatives/derivatives.h"

#include "derivatives/eigenvalues.h"

#include <math.h>

Derivatives derivatives_new(brio_discrete *problem, const Inputs *inputs)
{
    return (Derivatives){problem, 0, 0, g_new0(double, inputs->parameter_count + 1),
                         problem->new_vector(problem, BRIO_ALL_DOFS)};
}

void derivatives_clear(Derivatives *derivatives)
{
    g_free(derivatives->by_parameters);
    derivatives->problem->free_vector(derivatives->problem, derivatives->by_pinned);
}

brio_result differentiate(brio_discrete *problem, const Inputs *inputs, int count, char *const *formulas,
                          Derivatives *found)
{
    for (int i = 0; i < count; i++)
        found[i].value = NAN;
    if (!problem->overview(problem)->is_steady)
        return differentiate_march(problem, inputs, count, formulas, found);
    return differentiate_steady(problem, inputs, count, formulas, found);
}

brio_result solve_for_inputs(brio_discrete *problem, const Inputs *inputs)
{
    if (!problem->overview(problem)->is_steady)
        return march_for_inputs(problem, inputs);
    return problem->newton(problem, NULL);
}

brio_result formula_value(brio_discrete *problem, const char *formula, double *value)
{
    g_autoptr(GArray) eigenvalues = NULL;
    BRIO_TRY(eigenvalues_find(problem, formula, &eigenvalues));
    return problem->value(problem, formula, value);
}
