/* A test of the factors, for a library that does not report small pivots. */
#ifndef SOLVERS_TRIAL_H
#define SOLVERS_TRIAL_H

#include "scaling.h"

/* Overwrites this rank's rows of b with those of y, where (R A C) y = b. */
typedef brio_status scaled_solve(void *solver, double *vector);

/* Solves for an irregular right side, and fails if that leaves a residual: whatever rounding makes
 * of its pivots, a singular matrix has no such vector in its range. All ranks call it together. */
brio_status try_factors(brio_context *context, const brio_matrix *matrix, const scaling *scales,
                        scaled_solve *solve, void *solver);

#endif
