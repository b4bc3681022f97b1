/* Tells a singular matrix from one that is only ill-conditioned, where the pivots leave a doubt. */
#ifndef SOLVERS_TRIAL_H
#define SOLVERS_TRIAL_H

#include "scaling.h"

#include <float.h>

/* A matrix counts as regular if iterative refinement changes a solution by less than this fraction. The
 * change is about epsilon times the condition number; for a singular matrix it is about 1. */
#define MAX_REFINEMENT_CHANGE 0.1

/* Whether the right side of an equilibrated system is below the rounding errors of A y, given the norms of
 * both. Refinement can converge even so, to the solution for a singular matrix with rounded entries. */
static inline bool is_lost_in_rounding(double right_side, double solution)
{
    return right_side < DBL_EPSILON * solution;
}

/* A solver that has just factored a matrix, whose entries are still valid. */
typedef struct trial {
    brio_context *context;
    const brio_matrix *matrix;
    const scaling *scales;
    brio_status (*solve)(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations);
    void *self;
} trial;

/* Solves for an irregular right side, which a singular matrix does not have in its range, and fails if
 * the matrix is singular or the solver fails. All ranks call it together. */
brio_status try_factors(const trial *subject);

/* Judges by the modulus of the smallest pivot of R A C, and if that is doubtful, by try_factors(). */
brio_status judge_factors(const trial *subject, double smallest_pivot);

#endif
