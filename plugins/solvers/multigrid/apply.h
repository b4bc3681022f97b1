/* The product of the cells' Jacobian with a vector. */
#ifndef MULTIGRID_APPLY_H
#define MULTIGRID_APPLY_H

#include "cells.h"

/* y = R' A C x. These overwrite the links of x, whose sinks must be 0, and leave 0 in y past the unknowns. */
void apply_in_double(void *cells, double *x, double *y);
void apply_in_float(void *cells, float *x, float *y);

#endif
