/* Solves [A B; C^H 0] (x, y) = (f, g), which is regular where A has as many null vectors as B has columns.
 *
 * The method is that of generalised conjugate residuals. It is preconditioned by block elimination with the
 * factors of an earlier A, which are renewed when the iterations grow. A vector holds x and then y. */
#pragma once

#include "pencils/factors.h"

enum { MOST_BORDERS = 8 };

typedef struct Bordered Bordered;

Bordered *bordered_new(brio_discrete *problem, int64_t order, int count);
void bordered_free(Bordered *bordered);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bordered, bordered_free)

/* Copies the columns of B and of C. `typical` is a matrix like A, and `scales` are the sizes of x: together
 * they weigh the rows. */
void bordered_set(Bordered *bordered, Complex *const *b, Complex *const *c, const Matrix *typical,
                  const double *scales);

/* Improves `solution` until its residual is a small fraction of what it was. After a failure it is as it was.
 */
brio_result bordered_solve(Bordered *bordered, const Matrix *matrix, const Complex *right_side,
                           Complex *solution);
