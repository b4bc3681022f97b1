/* One batch's share of the residual and of the Jacobian. Any thread may add it. */
#pragma once

#include "assembly/batches.h"

/* `residuals` has one for each dof. A number that is not sound is noted in the workspace. */
void brio_batch_add_residual(const BrioBatches *batches, const BrioEvaluation *evaluation, int index,
                             BrioWorkspace *workspace, double *residuals);

/* Adds to each of a cell's dofs the largest residual that the cell gives any dof of the same field. */
void brio_batch_add_shares(const BrioBatches *batches, const BrioEvaluation *evaluation, int index,
                           BrioWorkspace *workspace, double *shares);

void brio_batch_add_jacobian(const BrioBatches *batches, const BrioEvaluation *evaluation, int index,
                             BrioWorkspace *workspace, BrioMatrix *matrix);
