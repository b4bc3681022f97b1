/* A mesh's shape as its interpolant r, the `surface`, for a field R that is the shape's deformed position.
 *
 * R = r is then exactly at rest. Where r jumps, across a periodic seam or in its slope at the corner of a
 * plane curve, both fields are cut: the cells keep their own nodes, and joints.h ties those of R. */
#pragma once

#include "evaluate/evaluation.h"

/* Fits the mesh's transforms to the speed of its shape, if it has one. The first time, it finds the cuts;
 * later it warns if they have changed. */
bool brio_survey_shape(BrioEvaluation *evaluation, const BrioMesh *mesh, GError **error);

/* Sets the dofs of r that do not hang. */
bool brio_place_surface(BrioEvaluation *evaluation, const BrioMesh *mesh, GError **error);

/* R += weight x r, now and in the past. */
void brio_add_surface(BrioState *state, const BrioField *field, double weight);

static inline bool brio_is_plane_curve(const BrioMesh *mesh)
{
    return mesh->coarse->dim == 1 && mesh->dim == 2;
}
