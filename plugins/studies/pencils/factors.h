/* Solves with a complex matrix and with its conjugate transpose, by any linear solver.
 *
 * A complex matrix goes to the solver in its real form. If the solver has no transposed solve, the transpose
 * is factored too. If the problem's own solver fails where `automatic` does not, that one is used from then
 * on. */
#pragma once

#include "pencils/matrix.h"

typedef struct Factors Factors;

Factors *factors_new(brio_discrete *problem);
void factors_free(Factors *factors);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Factors, factors_free)

/* Factors a matrix, which it takes. A singular one gives BRIO_SOLVE_FAILED. */
brio_result factors_take(Factors *factors, Matrix *matrix);

/* Replaces x by A^-1 x, or by A^-H x. */
brio_result factors_solve(Factors *factors, bool adjoint, Complex *x);
