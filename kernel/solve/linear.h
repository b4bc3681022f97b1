/* The linear solver, as Newton's method sees it: whole vectors in and out, on any number of ranks. */
#ifndef BRIO_SOLVE_LINEAR_H
#define BRIO_SOLVE_LINEAR_H

#include "system/assembly.h"

typedef struct {
    BrioInstance *instance;
    double tolerance;
    guint64 analysed; /* the serial of the pattern, or 0 */
    BrioMatrix *matrix;
    BrioMatrix whole; /* all ranks' rows, for a solver that is not distributed */
    int iterations;   /* of the last solve */
    int most_iterations;
} BrioLinear;

BrioLinear *brio_linear_new(BrioModel *model, GError **error);
void brio_linear_free(BrioLinear *linear);

/* The matrix must last until the next call. */
bool brio_linear_factor(BrioLinear *linear, BrioMatrix *matrix, GError **error);

/* An iterative method reduces the residual by `tolerance`, or by the solver's own if that is looser. */
bool brio_linear_solve(BrioLinear *linear, const double *right_side, double *solution, double tolerance,
                       GError **error);

#endif
