/* Comparing the Jacobian with central differences of the residual. */
#pragma once

#include "discrete/discrete.h"

/* Does so near the present state, which it spoils. Appends a line for each component of each field to
 * `table`, and stores the worst relative difference. */
bool brio_check_jacobian(BrioDiscrete *discrete, GString *table, double *worst, GError **error);
