/* The reverse mode of differentiation: the gradient of one number by every unknown and every input. */
#pragma once

#include "discrete/discrete.h"

/* L = formula + multipliers . F + weights . dofs. Any of the pointers may be NULL. */
typedef struct {
    const char *formula;
    const BrioVector *multipliers;
    const BrioVector *weights;
    const double *shift;
    bool skips_shapes; /* no derivative by a parameter is wanted, so the reference nodes pass nothing on */
} BrioLagrangian;

/* Its gradient, in the order of state/inputs.h. The caller frees it. */
double *brio_discrete_pull_back(BrioDiscrete *discrete, const BrioLagrangian *lagrangian, GError **error);
