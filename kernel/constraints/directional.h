/* Directional constraints, "clamped" and "symmetry": vectors that keep their initial value in some
 * directions only. With n the outward normal of the boundary (on a beam or a shell, the tangent that points
 * out):
 *
 *                 values, and derivatives along the boundary     derivatives across it
 *     clamped     held                                           held, except along n
 *     symmetry    held along n                                   held, except along n
 *
 * A field that is no vector is taken to be at right angles to n. On 2D cells, slopes.h has the last
 * column for "symmetry", and for a "clamped" vector on a surface. */
#pragma once

#include "evaluate/evaluation.h"

/* `held` remembers each node's directions from one condition to the next. It frees its values. */
bool brio_constrain_directions(BrioEvaluation *evaluation, const BrioCondition *condition, GHashTable *held,
                               GError **error);
