/* One pass over a new Jacobian, to find by name what would make any solver fail or lie. */
#pragma once

#include "newton/scales.h"
#include "newton/system.h"

/* Sets the scales' norms and couplings, and marks the matrix if it is symmetric. Fails with the cause if
 * the matrix is plainly singular. */
bool brio_diagnose(BrioScales *scales, BrioMatrix *matrix, const BrioSystem *system, GError **error);

/* The same from the diagonal and from products, once a solver has factored the matrix. It has one block. */
bool brio_diagnose_unassembled(BrioScales *scales, const BrioMatrix *matrix, GError **error);
