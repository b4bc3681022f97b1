/* The values of quantities. */
#pragma once

#include "evaluate/evaluation.h"

/* A failure sticks to the tape. */
brio_tracked brio_quantity_evaluate(BrioEvaluation *evaluation, const BrioField *field);

/* Computes and stores the quantities that the solve does not follow. */
bool brio_quantities_measure(const BrioEvaluation *evaluation, GError **error);

/* Fails if a quantity's point is outside a mesh that stands still, so that no solve is spent first. */
bool brio_quantities_check_points(BrioEvaluation *evaluation, GError **error);
