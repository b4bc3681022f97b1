/* Krylov methods, on a matrix that is known by its products and its diagonal D. */
#ifndef MULTIGRID_KRYLOV_H
#define MULTIGRID_KRYLOV_H

#include <stdbool.h>

/* y = A x. Both have room past the order, which holds zeros or is the map's to overwrite. */
typedef void linear_map(void *data, double *x, double *y);

/* It owns nothing. */
typedef struct linear_system {
    int order;
    int length; /* of a vector with that room */
    const float *inverse_diagonal;
    linear_map *multiply;
    void *matrix;
    linear_map *precondition;
    void *preconditioner;
} linear_system;

/* The largest eigenvalue of D^-1 A, a little too small. */
double largest_eigenvalue(const linear_system *system, int steps);

/* Whether D has one sign, and A is symmetric to single precision. */
bool is_symmetric(const linear_system *system);

/* Solves A x = b from zero, until |D^-1/2 r| has fallen by `tolerance`. Gives up as soon as its pace shows
 * that it would need more than `most` iterations. It overwrites b, which has the room of a vector. */
bool krylov_solve(const linear_system *system, bool symmetric, double *b, double *x, double tolerance,
                  int most, int *iterations);

#endif
