/* Iterative refinement: solving with a new Jacobian by the factors of an older one. */
#ifndef BRIO_REFINEMENT_H
#define BRIO_REFINEMENT_H

#include "solve/gauge.h"
#include "solve/linear.h"

/* About how many solves a factorisation of this matrix is worth; 0 if it is too small to matter. */
int brio_refinement_budget(const BrioMatrix *matrix);

/* Adds to a solution what the factors make of its residual, and stores that correction. */
bool brio_refine_once(BrioLinear *linear, const double *right_side, double *solution, double *correction,
                      GError **error);

/* Improves `solution`, which the old factors gave, until its relative error is below `tolerance`.
 * Stores whether it got there; it gives up as soon as that would take longer than new factors. */
bool brio_refine(BrioLinear *linear, const BrioGauge *gauge, const double *right_side, double *solution,
                 double tolerance, bool *converged, GError **error);

#endif
