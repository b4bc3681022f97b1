/* A sweep back through a march, which differentiates several formulas at once.
 *
 * The adjoint of a vector of all dofs is the derivative of each formula by it: an array [formula][dof]. */
#pragma once

#include "adjoint.h"
#include "march.h"
#include "pencils/factors.h"

#include <brio/time-stepper.h>

/* The adjoints of what a solve gives: the dofs, their rates and their accelerations. */
typedef struct {
    double *of[3];
} Adjoints;

/* It owns its arrays and its factors. */
typedef struct {
    const March *march;
    brio_discrete *problem;
    const MarchGradient *gradient;
    int past_count;
    int64_t dof_count; /* on the mesh that it has come to */

    /* The adjoints of a state: [0 .. past_count] of its dofs now and in the past, and then of their rates and
     * accelerations. Within a step those are the last step's, as in `get_step_weights`. */
    double *levels[BRIO_MAX_PAST + 3];
    double *by_pinned; /* or NULL */
    bool is_at_end;    /* the next solve is the one that the formulas are taken at */

    Factors *factors;
    const Matrix *factored; /* which those own; NULL if they do not serve */
} Sweep;

static inline int64_t sweep_length(const Sweep *sweep)
{
    return sweep->gradient->count * sweep->dof_count;
}

static inline double *sweep_new_adjoint(const Sweep *sweep)
{
    return g_new0(double, sweep_length(sweep) + 1);
}

/* transpose.c: goes to a solve's state, and adds its share to the gradient. It replaces the adjoints of the
 * rates and the accelerations by those of their offsets, and that of the dofs by zero. */
brio_result sweep_through_solve(Sweep *sweep, const Solve *solve, const Adjoints *adjoints);

/* beginning.c: adds the share of the initial state and its history, whose adjoints the sweep has now. */
brio_result sweep_through_start(const Sweep *sweep);

/* switches.c: warns if a parameter moves the time at which F jumps. */
void warn_of_moving_jumps(const March *march, const MarchGradient *gradient);
