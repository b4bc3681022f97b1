/* Solves with the transpose of the present state's Jacobian, by Newton's last factors if they will do. */
#pragma once

#include "pencils/vector.h"

typedef struct Adjoint Adjoint;

/* It serves for one state. The Jacobian is assembled when it is first needed. */
Adjoint *adjoint_new(brio_discrete *problem);
void adjoint_free(Adjoint *adjoint);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Adjoint, adjoint_free)

/* One solve of J' multipliers = -gradient with Newton's last factors, which is exact for a linear problem. It
 * gives false if there are none, or if they have been found wanting. The vectors are of the unknowns. */
bool adjoint_guess(Adjoint *adjoint, brio_vector *gradient, brio_vector *multipliers);

/* Whether gradient + J' multipliers is small enough. */
bool adjoint_is_met(const Adjoint *adjoint, brio_vector *gradient, brio_vector *residual);

/* Solves those equations, from the multipliers as they are. */
brio_result adjoint_solve(Adjoint *adjoint, brio_vector *gradient, brio_vector *multipliers);

/* The sum of |g_j| times the scale of unknown j: how much a change of the whole state could do. */
double adjoint_reach(const Adjoint *adjoint, brio_vector *gradient);
