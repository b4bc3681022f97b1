/* Newton's method.
 *
 * It has converged when the next step, estimated with the Jacobian at hand, is small against the
 * size of every field, or when every residual is down to rounding. It always takes one step. */
#ifndef BRIO_SOLVE_NEWTON_H
#define BRIO_SOLVE_NEWTON_H

#include "solve/gauge.h"
#include "solve/linear.h"
#include "solve/snapshot.h"

/* A parameter as one more unknown, and the equation g = 0 that comes with it. */
typedef struct BrioBorder {
    BrioParameter *parameter;
    double size; /* against which a change of the parameter is judged */
    /* Gives g in the state of the last residual; and its gradient by the unknowns, unless that is NULL. */
    double (*evaluate)(const struct BrioBorder *border, BrioSystem *system, double *gradient);
    void *data;
} BrioBorder;

typedef struct {
    BrioOptions *options;
    BrioSection *own_section;
    BrioLinear *linear;
    double tolerance;
    int max_iterations;
    bool line_search;
    bool searches_after_failure;
    bool reuses;

    BrioGauge *gauge;
    BrioSnapshot *linearised; /* the state of the Jacobian that is factored, if that may be used again */
    double linearised_step;   /* and its time step */
    int iterations;           /* how many Jacobians the last solve took */
    int jacobian_count;       /* and all solves */
} BrioNewton;

BrioNewton *brio_newton_new(BrioModel *model, GError **error);
void brio_newton_free(BrioNewton *newton);

/* Solves from the present values. `border` may be NULL. After a failure the values mean nothing. */
bool brio_newton_solve(BrioNewton *newton, BrioSystem *system, const BrioBorder *border, GError **error);

/* Makes the next solve start with a Jacobian of its own. */
void brio_newton_forget(BrioNewton *newton);

/* Factors the Jacobian of the present state, as a solve would have, to go on from a checkpoint. */
bool brio_newton_linearise(BrioNewton *newton, BrioSystem *system, GError **error);

/* Stores d(unknowns)/d(parameter) along the solutions through the present one. */
bool brio_newton_sensitivity(BrioNewton *newton, BrioSystem *system, const BrioBorder *border, double *slopes,
                             GError **error);

#endif
