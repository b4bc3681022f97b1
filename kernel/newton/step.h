/* Finding the step of an iterate: with a new Jacobian, or with the factors at hand. */
#pragma once

#include "newton/iterate.h"

/* The relative accuracy of a solve that only tells how large a step is. */
#define BRIO_ESTIMATE_ACCURACY 1e-2

/* Assembles and factors the Jacobian of the last residual's state. */
bool brio_step_linearise(const BrioIterate *iterate, GError **error);

/* The `step` for the present residual by the factors at hand, checked against the matrix. */
bool brio_step_solve(const BrioIterate *iterate, double accuracy, GError **error);

/* Newton's own `step`, with a new Jacobian. `estimate` is the norm of what the last Jacobian made of it,
 * in `next`, or infinite. That tells how accurate it need be, and the old factors may serve to find it. */
bool brio_step_find(const BrioIterate *iterate, double estimate, GError **error);

/* Stores in `next` the step that the factors at hand make of the residual. */
bool brio_step_estimate_next(const BrioIterate *iterate, GError **error);
