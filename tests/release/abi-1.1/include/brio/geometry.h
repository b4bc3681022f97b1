/* A geometry object: a curve, a surface or a body R(xi) that may move with time and the unknowns. */
#ifndef BRIO_GEOMETRY_H
#define BRIO_GEOMETRY_H

#include <brio/tracked.h>

typedef struct brio_geometry {
    size_t size;

    /* How many coordinates xi it has, and how many components R has; 1 to 3 each. */
    void (*dimensions)(void *self, int *xi_count, int *dim);

    /* R(xi), in tracked arithmetic: the kernel reads the derivatives by xi and by the unknowns off
     * the result. Time enters through the formulas of its options. */
    brio_status (*position)(void *self, brio_tape *tape, const brio_tracked *xi, brio_tracked *position);

    /* Since 1.1; may be NULL. The derivative of R of order orders[k] by each xi[k], for k < 3. Without it,
     * the kernel takes second derivatives as differences, which reach a little way to both sides of xi. */
    brio_status (*derivative)(void *self, brio_tape *tape, const int *orders, const brio_tracked *xi,
                              brio_tracked *derivative);

    /* Since 1.1; may be NULL. The number of the piece that one coordinate is in, if R has kinks or short
     * features. Where that coordinate is a formula of t, error control lands a step on each change. */
    double (*piece)(void *self, int axis, double xi);
} brio_geometry;

#endif
