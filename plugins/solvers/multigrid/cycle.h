/* The cycle on the cells' own level, in single precision: Chebyshev smoothing round a correction from the
 * vertices. */
#ifndef MULTIGRID_CYCLE_H
#define MULTIGRID_CYCLE_H

#include "algebraic.h"
#include "vertices.h"

typedef struct cycle cycle;

/* It borrows all these. The system's matrix is the cells. */
cycle *cycle_new(const linear_system *system, const vertices *vertices, algebraic_levels *below);
void cycle_free(cycle *cycle);

/* x = M^-1 b, as a `linear_map`. */
void cycle_run(void *cycle, double *b, double *x);

#endif
