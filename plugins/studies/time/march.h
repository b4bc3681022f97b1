/* A march in time: what its section asks for, and how far it has come.
 *
 * A stepper needs a smooth history. Where there is none, at the start and after a switch in a formula, the
 * march takes Runge-Kutta steps of the stepper's order until there is. */
#pragma once

#include "../common.h"

typedef struct {
    brio_context *context;
    double begin;
    double end;
    double nominal_step;
    double tolerance; /* 0 if steps are not chosen by their error */
    double least_step;
    double most_step;
    const char *step_formula; /* or NULL */

    int refinement; /* how often these have been halved */

    /* While it runs. The numbers are the study's variables. */
    brio_discrete *problem;
    double steps_taken;
    double next_step;
    double rough_steps; /* how many more must be taken by the Runge-Kutta method */
    double is_adapted;  /* the mesh is already that of the first step */
    double has_range;
    brio_vector *error;  /* of each dof in the last step; these three only with a tolerance */
    brio_vector *lowest; /* the range that each dof has gone through; the state keeps both */
    brio_vector *highest;
} March;

/* march.c */
brio_result march_run(void *self, brio_discrete *problem);

/* runge-kutta.c: solves for the step that has begun at time `from`. With a tolerance it sets the error. */
brio_result march_runge_kutta(const March *march, double from, double step, double time);

/* steps.c */

/* The highest order of the fields' steppers. */
int march_order(const March *march);

/* How near two times must be to count as the same. */
double march_slack(const March *march, double step);

/* The shortest step that may be taken now. */
double march_least_step(const March *march);

/* Shortens a step to land where it must, and returns the time that it leads to. Stores whether a formula
 * switches there. */
double march_fit_step(const March *march, double *step, bool *switches);

/* Stores whether a step that has been solved is good enough, and sets the length of the next. */
brio_result march_judge(March *march, double step, bool *is_good);

/* error.c: takes the present state into the range, and returns the step's error over what is allowed, in the
 * field where that is largest. Stores the order of that field's stepper. */
double march_error_ratio(March *march, int *order);
