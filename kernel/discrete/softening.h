/* Solving a problem that has bounds.
 *
 * Semismooth Newton frees only one layer of nodes in each step. So if a few steps do not settle it, the
 * bounds are made soft, which lets a front move far at once, and are then hardened by stages. That is path
 * following on the Moreau-Yosida regularisation, and its steps grow only as the logarithm of the number of
 * cells. */
#pragma once

#include "discrete/discrete.h"

/* As brio_newton_solve(). */
bool brio_solve_with_bounds(BrioDiscrete *discrete, const BrioSystem *system, const BrioBorder *border,
                            GError **error);
