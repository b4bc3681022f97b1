/* The equations of an orbit: F = 0 at each stage of each interval, and the end equal to the history.
 *
 * The rates of all dofs are the slopes of their polynomials, and the accelerations those of the rates'. The
 * constrained dofs follow from the unknowns and the rates. The linearised equations are applied by
 * differences of F, so they are right whatever the constraints are, and no Jacobian is kept for a stage. They
 * are solved one interval after another, by GMRES with a pencil that is frozen in the interval. */
#pragma once

#include "cycle.h"
#include "pencils/factors.h"

/* The factors of Q(shift_k / h). It owns them. */
typedef struct {
    Factors *factors[SHIFTS];
} Frozen;

/* It borrows the problem and the text, and owns the rest. */
typedef struct {
    brio_discrete *problem;
    Radau radau;
    int64_t order; /* how many unknowns */
    int64_t width; /* how many dofs */
    int64_t *dofs; /* of each unknown */
    brio_vector *unknowns;
    brio_vector *all;

    const char *parameter; /* NULL unless it is followed */
    double span;           /* a change of it that counts as large */
    double value;          /* the problem's, of it */

    bool has_clock;
    bool is_forced;
    const char *period_formula;
    double forced_period; /* at that value */
    double first_period;  /* and at the first */
    double first_time;

    double *sizes;  /* of each unknown's field: the largest that has been met, or 0 */
    double *scales; /* of each dof; 0 for one that is always 0 */
    GArray *frozen;
    int frozen_count; /* how many of them the intervals share */
    int sweeps;       /* so far */
} Collocation;

/* stages.c */
void collocation_begin(Collocation *system, brio_discrete *problem);
void collocation_clear(Collocation *system);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Collocation, collocation_clear)
/* Gives the problem the cycle's parameter, and a forced cycle the period that goes with that. */
brio_result collocation_enter(Collocation *system, Cycle *cycle);
double collocation_time(const Collocation *system, const Cycle *cycle, double phase);
/* Makes the problem's state that of a phase. */
brio_result collocation_go_to(Collocation *system, Cycle *cycle, double phase);
/* From interval k's unknowns and its node 0, finds the rest of its points, and F[stage][unknown]. */
brio_result collocation_evaluate(Collocation *system, Cycle *cycle, int k, double *residual);
/* The same for changes: `change` has the one interval, and those of the period and the parameter. */
brio_result collocation_differentiate(Collocation *system, const Cycle *cycle, int k, Cycle *change,
                                      double *residual);

/* intervals.c */
/* Factors the pencils for the intervals from `first` on. */
brio_result collocation_freeze(Collocation *system, Cycle *cycle, int first);
/* Given node 0 of such a change, finds the rest so that F + dF = 0. NULL stands for F = 0. */
brio_result collocation_solve(Collocation *system, const Cycle *cycle, int k, const double *residual,
                              double tolerance, Cycle *change);
/* The same through all intervals, for a change that is like the cycle. */
brio_result collocation_sweep(Collocation *system, const Cycle *cycle, const double *residuals,
                              double tolerance, Cycle *change);
/* Of zeros, with interval k alone. */
Cycle *collocation_piece(const Cycle *cycle, int k);

/* measures.c */
/* Brings the scales up to date with the intervals from `first` on, which have been evaluated. */
brio_result collocation_weigh(Collocation *system, Cycle *cycle, int first);
/* Between a point and its form without units. */
void collocation_scale(const Collocation *system, double period, const double *point, double *scaled);
void collocation_unscale(const Collocation *system, double period, const double *scaled, double *point);
/* The mean over the phase of the scaled product of two cycles' unknowns, which have the same intervals. */
double collocation_inner(const Collocation *system, const Cycle *a, const Cycle *b);
/* The cycle less its mean, with no period and no parameter. */
Cycle *collocation_oscillation(const Cycle *cycle);
/* The root of that one's inner product with itself. */
double collocation_swing(const Collocation *system, const Cycle *cycle);
/* The largest scaled unknown in the intervals from `first` up to `end`. */
double collocation_largest(const Collocation *system, const Cycle *cycle, int first, int end);
/* The largest scaled unknown of the oscillation. */
double collocation_amplitude(const Collocation *system, const Cycle *cycle);
/* An estimate of the error within interval k, over an amplitude. */
double collocation_error(const Collocation *system, const Cycle *cycle, int k, double amplitude);

/* forcing.c */
/* Finds out whether t is in the equations; and if so, whether they repeat after the cycle's period. */
brio_result collocation_find_forcing(Collocation *system, Cycle *cycle, bool *repeats);
/* The next phase after `from` at which the forcing jumps or has a kink; infinite if none is before `to`. */
double collocation_next_jump(const Collocation *system, const Cycle *cycle, double from, double to);
/* Phases that are nearer than this are one. */
#define SAME_PHASE 1e-8

/* correct.c */
/* Newton's method. With a direction the parameter is an unknown, and the correction is normal to that. */
brio_result collocation_correct(Collocation *system, Cycle *cycle, const Cycle *direction, double tolerance,
                                int *iterations);
/* The weight of the parameter's square beside `collocation_inner`, in the length of a branch. */
double collocation_parameter_weight(const Collocation *system, const Cycle *cycle);

/* resolve.c */
/* Splits the intervals whose errors, over what is allowed, are not below 1. */
brio_result collocation_split(const Collocation *system, Cycle **cycle, const double *errors);
/* Corrects and divides until the error is below the tolerance. `iterations` is of the first correction. */
brio_result collocation_resolve(Collocation *system, Cycle **cycle, const Cycle *direction, double tolerance,
                                int *iterations);

/* march.c: a first guess, from the present state and these rates. With `seeks_return` the period is a guess.
 */
brio_result collocation_march(Collocation *system, brio_vector *rates, bool seeks_return, double tolerance,
                              Cycle **cycle);
