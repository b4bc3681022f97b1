/* The state of equations and materials at their points.
 *
 * Formulas read the old values, in the fields of the kind BRIO_FIELD_MEMORY. Accepting a step computes the
 * new ones into a kept vector, and only the next solve makes them the old ones. So whatever is asked of an
 * accepted state is what its own step gave; and rejection, adaptation and checkpoints carry both. */
#pragma once

#include "discrete/discrete.h"

bool brio_keep_memory(BrioDiscrete *discrete, GError **error);
void brio_recall_memory(BrioDiscrete *discrete);

/* Makes the old values the kept ones, as at the start. */
void brio_reset_memory(BrioDiscrete *discrete);
