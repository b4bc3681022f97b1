/* Finding the cell that holds a point, in a state. */
#pragma once

#include "evaluate/evaluation.h"

/* Finds x in a subdomain of the mesh whose nodes lie at `nodes`: its reference or its position. Stores
 * d(local coordinates)/dx, unless `ds_dx` is NULL. */
bool brio_locate(BrioEvaluation *evaluation, const BrioField *nodes, const BrioSubdomain *subdomain,
                 const double *x, BrioCellPoint *point, double ds_dx[3][3], GError **error);
