/* A march in time: what its section asks for, and how far it has come. */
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

    /* While it runs. The two numbers are the study's variables. */
    brio_discrete *problem;
    double steps_taken;
    double next_step;
} March;

/* march.c */
brio_result march_run(void *self, brio_discrete *problem);

/* steps.c */

/* How near two times must be to count as the same. */
double march_slack(const March *march, double step);

/* Shortens a step to land where it must, and returns the time that it leads to. */
double march_fit_step(const March *march, double *step);

/* Stores whether a step that has been solved is good enough, and the length of the next. */
brio_result march_judge(const March *march, double step, bool *is_good, double *next);
