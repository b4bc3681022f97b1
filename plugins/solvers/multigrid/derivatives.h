/* Taking in the derivatives at the points, and integrating them against pairs of functions. */
#ifndef MULTIGRID_DERIVATIVES_H
#define MULTIGRID_DERIVATIVES_H

#include "cells.h"

/* Keeps the present derivatives, times a new `scale`. Stores the diagonal that they make, in a vector of
 * zeros; a link adds its own entry, times the squares of its weights. */
void take_derivatives(cells *cells, double *diagonal);

/* The matrices of a batch for the functions of its vertices, whose tables are
 * [kind][point][BRIO_MAX_VERTICES]: entries[component][vertex][component][vertex][lane]. */
void integrate_batch(const cells *cells, const cell_sum *sum, int batch, int count, double *const *tables,
                     double *entries);

#endif
