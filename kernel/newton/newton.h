/* Newton's method.
 *
 * It has converged when the next step, estimated with the Jacobian at hand, is small against the
 * scale of every field, or when every residual is down to rounding. It always takes one step. */
#pragma once

#include "algebra/linear-solver.h"
#include "newton/scales.h"
#include "newton/system.h"

typedef struct {
    double tolerance;
    int max_iterations;
    bool line_search;
    bool searches_after_failure; /* when whole steps fail, it starts again with a line search */
    bool reuses;                 /* it keeps a Jacobian from solve to solve while that converges fast */
} BrioNewtonSettings;

/* It owns the linear solver, its Jacobian and the scales. Others may read it. */
typedef struct {
    BrioContext *context;
    BrioNewtonSettings settings;
    BrioLinearSolver *solver;
    BrioMatrix *matrix; /* these two are NULL before the first Jacobian */
    BrioScales *scales;
    bool can_reuse;       /* the next solve may start with the factors at hand; clear it to prevent that */
    int iterations;       /* how many Jacobians the last solve took */
    int jacobian_count;   /* and all solves */
    double magnification; /* see conditioning.h: the most in the last solve */
    bool is_checked;      /* whether the conditioning has been estimated for these unknowns */
    bool assembles;       /* an unassembled Jacobian was not to be had for these unknowns */
    bool has_stalled;     /* or has failed where an assembled one has not */
} BrioNewton;

/* Takes the solver. */
BrioNewton *brio_newton_new(BrioContext *context, BrioNewtonSettings settings, BrioLinearSolver *solver);
void brio_newton_free(BrioNewton *newton);

/* Drops the Jacobian and the scales. Call it when the unknowns are no longer the same. */
void brio_newton_reset(BrioNewton *newton);

/* Solves from the present values. `border` may be NULL. After a failure the values mean nothing. */
bool brio_newton_solve(BrioNewton *newton, const BrioSystem *system, const BrioBorder *border,
                       GError **error);

/* Factors the Jacobian of the present state, as a solve would. */
bool brio_newton_linearise(BrioNewton *newton, const BrioSystem *system, GError **error);

/* dF/dp for the border's first parameter. */
bool brio_newton_parameter_derivative(BrioNewton *newton, const BrioSystem *system, const BrioBorder *border,
                                      BrioVector *derivative, GError **error);
