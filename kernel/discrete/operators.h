/* The residual and the Jacobian of a discrete problem at its present state, and Newton's method on it. */
#pragma once

#include "discrete/discrete.h"

/* It computes the constrained dofs too. `residual` may be NULL. */
bool brio_discrete_residual(BrioDiscrete *discrete, BrioVector *residual, GError **error);

/* The same, with their gradients at a shift. */
bool brio_discrete_shifted_residual(BrioDiscrete *discrete, const double *shift, BrioVector *residual,
                                    GError **error);
/* Computes the constrained dofs, if the state has changed since that was last done. */
bool brio_discrete_refresh(BrioDiscrete *discrete, GError **error);

/* With a shift of NULL, a time derivative changes with its dof as the stepper has it. See
 * brio_assemble_jacobian() for `matrix`. */
bool brio_discrete_jacobian(BrioDiscrete *discrete, const double *shift, BrioMatrix **matrix, GError **error);

/* That of a Jacobian on the present layout. It lasts until the next. */
const BrioSparsity *brio_discrete_sparsity(BrioDiscrete *discrete, GError **error);

/* The problem as Newton's method sees it, until the layout changes. */
BrioSystem brio_discrete_system(BrioDiscrete *discrete);

/* Solves F = 0 from the present state. `border` may be NULL. */
bool brio_discrete_solve(BrioDiscrete *discrete, const BrioBorder *border, GError **error);
