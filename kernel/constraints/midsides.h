/* Slip walls of curved quadratic triangles.
 *
 * The integral N_v of psi_v n at a vertex is 0 on a flat triangle. On a curved one it is small and lies
 * along the wall, so it cannot be the vertex's normal; yet N_v . u_v crosses the wall. So the midside
 * nodes take that flux into their own rows:
 *
 *     N_e . (u_e - w_e) + the sum of c_v N_v . (u_v - w_v) = 0,
 *
 * with c_v = 1 at the ends of the edge and -1 at the opposite vertex. The rows add up to the flux through the
 * wall, and the term of first order in a triangle's size cancels. The weights are constant, so the wall must
 * not turn. */
#pragma once

#include "constraints/slip.h"

/* Whether a node's rows take any flux from vertices. `exact` is from brio_normals_new(). */
bool brio_is_curved_midside(BrioEvaluation *evaluation, BrioNormals *exact, const BrioSlipNode *slip);

/* Imposes such a node's rows, as ties. */
bool brio_tie_midside(BrioEvaluation *evaluation, BrioNormals *exact, const BrioSlipNode *slip,
                      GError **error);
