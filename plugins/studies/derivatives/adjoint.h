/* Solves with the transpose of the present state's Jacobian, by Newton's last factors if they will do. */
#pragma once

#include "pencils/vector.h"

typedef struct Adjoint Adjoint;

/* It serves for one state. The Jacobian is assembled when it is first needed. */
Adjoint *adjoint_new(brio_discrete *problem);
void adjoint_free(Adjoint *adjoint);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Adjoint, adjoint_free)

/* Solves J' multipliers = -gradient. Both are of the unknowns. */
brio_result adjoint_solve(Adjoint *adjoint, brio_vector *gradient, brio_vector *multipliers);

/* The sum of |g_j| times the scale of unknown j: how much a change of the whole state could do. */
double adjoint_reach(const Adjoint *adjoint, brio_vector *gradient);
