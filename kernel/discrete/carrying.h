/* Carrying new pinned values into the body.
 *
 * When pinned values jump from g0 to g1, the first guess (u, g1) strains only the cells beside them, and may
 * crush those. Newton's step from (u, g0), where the body is whole, is then the better guess:
 *
 *     J(u, g0) step = F(u, g0) + dF/dg (g1 - g0). */
#pragma once

#include "discrete/discrete.h"

/* Takes that step if F is far from linear in the jump. If it fails, the state is as it was. Returns whether
 * it has taken a Jacobian. */
bool brio_carry_pinned_values(BrioDiscrete *discrete, const BrioSystem *system);
