/* Adaptation: splitting the cells whose error is large, and joining those whose error is small. */
#pragma once

#include "read/adaptivity.h"

/* Stores the evaluation's state moved to adapted meshes, or NULL if no cell is to change. */
bool brio_adapt(const BrioAdaptivity *adaptivity, BrioEvaluation *evaluation, BrioState **adapted,
                GError **error);
