/* Algebraic multigrid: the levels below an assembled matrix, and a cycle through them. */
#ifndef MULTIGRID_ALGEBRAIC_H
#define MULTIGRID_ALGEBRAIC_H

#include "motions.h"
#include "sparse.h"

/* A borrowed direct solver. */
typedef struct direct_solver {
    brio_context *context;
    const brio_solver *functions;
    void *self;
} direct_solver;

typedef struct algebraic_levels algebraic_levels;

/* It borrows the matrix and the solver. Returns NULL after setting the message. */
algebraic_levels *algebraic_levels_new(sparse *matrix, const motions *motions, const direct_solver *direct);
void algebraic_levels_free(algebraic_levels *levels);

/* x = M^-1 b, as a `linear_map`. M is symmetric if the matrix is. */
void algebraic_cycle(void *levels, double *b, double *x);

/* 1 / d for each entry; or NULL, after setting the message, if one is zero or beyond single precision. */
float *invert_diagonal(brio_context *context, int count, const double *diagonal);

#endif
