/* Moving a state from one refinement of the meshes to another. */
#pragma once

#include "evaluate/evaluation.h"

/* Gives `state` the time of `old`, and its dofs, history and kept vectors by interpolation. */
bool brio_transfer(BrioEvaluators *evaluators, BrioState *state, const BrioState *old, GError **error);
