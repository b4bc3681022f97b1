/* Functions of a cell from numbers at its quadrature points. Function q is 1 at point q and 0 at the others.
 * Anywhere else it is the projection of that onto polynomials, in the quadrature's own inner product. */
#pragma once

#include "space/quadrature.h"

typedef struct BrioProjection BrioProjection;

/* It takes the quadrature. */
BrioProjection *brio_projection_new(BrioQuadrature *quadrature, int degree);
void brio_projection_free(BrioProjection *projection);
void brio_projection_evaluate(const BrioProjection *projection, const double local[3],
                              const int derivative[3], double *values);
