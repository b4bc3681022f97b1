/* One iterate of Newton's method: its residual, its Jacobian and the step from it. */
#ifndef BRIO_ITERATE_H
#define BRIO_ITERATE_H

#include "solve/newton.h"

/* The accuracy of a solve that only tells how large a step is. */
#define BRIO_ESTIMATE_ACCURACY 1e-2

/* Vectors have one more entry than there are unknowns: the border's. */
typedef struct {
    BrioNewton *newton;
    BrioSystem *system;
    const BrioBorder *border;
    int count;
    double *residual;
    double *step;
    double *next;     /* the step after it, by the same Jacobian */
    double *start;    /* the values that `step` starts from */
    double *response; /* J^-1 dR/d(parameter), and then dg/d(parameter) */
    double *gradient; /* of g */
} BrioIterate;

/* The residual of the present values, with the border's. */
bool brio_iterate_evaluate(const BrioIterate *solve, double *residual, GError **error);

/* Assembles and factors the Jacobian of the last residual's state. */
bool brio_iterate_linearise(const BrioIterate *solve, GError **error);

/* The step for the present residual, which is checked against the matrix. */
bool brio_iterate_find_step(const BrioIterate *solve, double accuracy, GError **error);

/* Newton's step, with a new Jacobian. `size` is what the last Jacobian made of it, in `next`, or infinite.
 * That tells how accurate it need be, and its factors may serve to find it. */
bool brio_iterate_find_true_step(const BrioIterate *solve, double size, GError **error);

/* Stores in `next` the step that the factors at hand make of the residual. */
bool brio_iterate_estimate_next(const BrioIterate *solve, GError **error);

/* Relative to the fields and to the parameter. */
double brio_iterate_size_of(const BrioIterate *solve, const double *step);

/* Makes the present values the `start`. */
void brio_iterate_remember(const BrioIterate *solve);

/* Goes to start - fraction step, and finds the residual there. */
bool brio_iterate_move(const BrioIterate *solve, const double *step, double fraction, GError **error);

#endif
