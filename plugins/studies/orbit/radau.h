/* Collocation at five Radau points (Radau IIA). It is of order 9 at the ends of an interval and 6 within it,
 * and it damps stiff modes and constraints in one step.
 *
 * On the interval [0, 1] a dof is the polynomial through its values at node 0, which is 0, and at the stages
 * 1 to 5, of which the last is 1. */
#pragma once

#include "pencils/vector.h"

enum { STAGES = 5, NODES = STAGES + 1, SHIFTS = 3 };

extern const double RADAU_NODES[NODES];
extern const double RADAU_WEIGHTS[NODES]; /* of the quadrature */

/* D takes the values at the nodes to the slopes there. Without node 0 it is the sum over k of
 * Re(shift_k right_k left_k^T), in which a complex eigenvalue stands for its conjugate too. */
typedef struct {
    double slopes[NODES][NODES];
    Complex shifts[SHIFTS];
    Complex left[SHIFTS][STAGES];
    Complex right[SHIFTS][STAGES];
} Radau;

Radau radau_make(void);

/* Each node's weight in the value at x of the polynomial through the nodes from `first` on. */
void radau_interpolate(int first, double x, double weights[NODES]);

/* And in that polynomial's last Chebyshev coefficient. */
void radau_tail(int first, double weights[NODES]);
