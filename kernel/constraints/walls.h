/* Which normals hold at each node of a field's slip walls. */
#pragma once

#include "evaluate/evaluation.h"

/* Applies all of a field's conditions of the kind BRIO_SLIP. Call it after its pins. */
bool brio_constrain_walls(BrioEvaluation *evaluation, const BrioField *field, GError **error);
