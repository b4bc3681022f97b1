/* What is computed point by point, with gradients, before a residual is summed: the constrained dofs, the
 * calls in the forms, and the nodal terms. */
#pragma once

#include "assembly/batches.h"

/* A residual that is added directly to a dof's. Or the part of the Jacobian that comes from a master's
 * varying weight: the weight's gradient, times the residual of the constrained dof. */
typedef struct {
    int dof;
    brio_tracked residual;
    int constrained; /* that dof, or -1 */
} BrioNodalRow;

/* The gradients are in the state's arena, and last until its next update. */
typedef struct {
    GPtrArray *integrals; /* of BrioBatches, which keep the calls */
    GArray *nodal_rows;
    guint64 structure; /* a hash of which unknowns all these follow; never 0 */
} BrioTerms;

bool brio_terms_update(BrioTerms *terms, const BrioEvaluation *evaluation, GError **error);
