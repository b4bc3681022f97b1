/* What "clamped" and "symmetry" hold of the derivatives across an edge of 2D cells, in any coordinates. */
#pragma once

#include "evaluate/evaluation.h"

/* Whether the condition's derivatives across the boundary are held here, and not node by node. */
bool brio_ties_slopes(const BrioCondition *condition);

bool brio_tie_slopes(BrioEvaluation *evaluation, const BrioCondition *condition, GError **error);

/* Warns if a parameter has changed the directions since the mesh's ties were made. */
void brio_check_slopes(BrioEvaluation *evaluation, const BrioMesh *mesh);
