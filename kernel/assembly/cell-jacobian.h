/* The Jacobian as <brio/matrix-free.h> shows it to a solver.
 *
 * It owns its tables, its machines and the sparsity, which has no entries. It borrows the terms. */
#pragma once

#include "algebra/matrix.h"
#include "assembly/update.h"

typedef struct BrioCellJacobian BrioCellJacobian;

/* NULL unless all the unknowns are of one field, which has a plain element on one piece of a mesh, and only
 * cells couple them; or if there are several ranks. */
BrioCellJacobian *brio_cell_jacobian_new(const BrioTerms *terms, BrioEvaluation *evaluation, bool is_reused);
void brio_cell_jacobian_free(BrioCellJacobian *jacobian);

/* Its matrix, for this evaluation; or NULL if the terms have come to follow other unknowns. */
BrioMatrix *brio_cell_jacobian_at(BrioCellJacobian *jacobian, const BrioEvaluation *evaluation);
