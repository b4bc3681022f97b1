/* Smoothed aggregation (Vanek, Mandel and Brezina, 1996): a coarse space from a matrix alone. */
#ifndef MULTIGRID_AGGREGATION_H
#define MULTIGRID_AGGREGATION_H

#include "motions.h"
#include "sparse.h"

/* The prolongation P = (I - omega D^-1 A) T, where the columns of T are the motions on each aggregate of
 * nodes. `coarse` gets the motions as P's columns have them. */
sparse smoothed_prolongation(sparse *a, const float *inverse_diagonal, const motions *fine, motions *coarse);

#endif
