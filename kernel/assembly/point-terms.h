/* Terms of the residual at one point, or along junctions. They are summed site by site, with gradients. */
#pragma once

#include "evaluate/evaluation.h"

/* Appends a BrioNodalRow for each dof that the term tests at each site. */
bool brio_add_point_term(BrioEvaluation *evaluation, const BrioIntegral *term, GArray *rows, GError **error);
