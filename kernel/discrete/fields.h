/* Giving a field new values from outside. */
#pragma once

#include "discrete/discrete.h"

/* `values` has `count` numbers, for the nodes from 1 on. See brio_problem_set_field(). */
bool brio_discrete_set_field(BrioDiscrete *discrete, const BrioField *field, gint64 count,
                             const double *values, GError **error);
