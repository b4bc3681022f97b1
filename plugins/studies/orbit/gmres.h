/* GMRES without restarts, on plain arrays. */
#pragma once

#include <brio/discrete.h>

typedef struct {
    int64_t order;
    brio_result (*apply)(void *data, const double *x, double *y); /* y = A x */
    void *data;
    double tolerance; /* by which to reduce the residual */
    int most_steps;
} Gmres;

/* Replaces b by A^-1 b. `reduction` is the residual that is left, over the first. */
brio_result gmres_solve(const Gmres *gmres, double *b, double *reduction);
