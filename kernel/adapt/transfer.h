/* Moving a state from one refinement of the meshes to another. */
#pragma once

#include "evaluate/evaluation.h"

/* Gives `state` the time of `old`, and its dofs, history and kept vectors by interpolation. `old` may be of
 * the same problem before a mesher replaced its mesh. */
bool brio_transfer(BrioEvaluators *evaluators, BrioState *state, const BrioState *old, GError **error);

/* sums += T' weights, where T is that interpolation for one level. It fails unless T is linear and fixed. */
bool brio_pull_back_transfer(const BrioLayout *layout, const BrioLayout *old, const double *weights,
                             double *sums, GError **error);
