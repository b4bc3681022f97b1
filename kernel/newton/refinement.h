/* Iterative refinement, x += M^-1 (b - J x), where M is what the solver has factored and J is what its
 * matrix holds now. */
#pragma once

#include "algebra/linear-solver.h"
#include "newton/scales.h"

/* About how many solves a factorisation of this matrix is worth; 0 if it is too small to matter. */
int brio_refinement_budget(const BrioMatrix *matrix);

/* One step, whose correction it stores. */
bool brio_refine_once(BrioLinearSolver *solver, const BrioVector *right_side, BrioVector *solution,
                      BrioVector *correction, GError **error);

/* Improves `solution`, which the old factors gave, until its relative error is below `tolerance`.
 * Stores whether it got there; it gives up as soon as that would take longer than new factors. */
bool brio_refine(BrioLinearSolver *solver, const BrioScales *scales, const BrioVector *right_side,
                 BrioVector *solution, double tolerance, bool *converged, GError **error);
