/* Adaptation: splitting the cells whose error is large, and joining those whose error is small. */
#pragma once

#include "read/adaptivity.h"

/* The error of each cell, or -1 where none is estimated. The caller frees the array. */
double *brio_estimate_mesh(const BrioAdaptivity *adaptivity, BrioEvaluation *evaluation, const BrioMesh *mesh,
                           GError **error);

/* Stores the evaluation's state moved to adapted meshes, or NULL if no cell is to change. */
bool brio_adapt(const BrioAdaptivity *adaptivity, BrioEvaluation *evaluation, BrioState **adapted,
                GError **error);
