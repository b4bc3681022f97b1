/* The study [orbit]: what its section asks for, and the branch of orbits that it follows. */
#pragma once

#include "collocation.h"

#include <brio/eigensolver.h>

typedef struct {
    brio_context *context;
    const char *prefix;
    const char *parameter; /* these two may be NULL; the second is a formula */
    const char *period;
    double to; /* NaN unless it is given, and so is the step */
    double step;
    double most_steps;
    double tolerance;
    int multiplier_count;
    int frame_count;
    const brio_eigensolver *solver;
    void *solver_self;
} Orbit;

/* It owns its system and its cycles. */
typedef struct {
    const Orbit *orbit;
    Collocation system;
    Cycle *present;
    Cycle *previous; /* NULL for the first; at a Hopf point it is the steady state */
    double step;     /* the longest of the parameter */
    double tolerance;
    double growth; /* the next step over the last */
    double largest_amplitude;

    /* The study's variables. */
    double period;
    double last_change; /* of the parameter */
    double steps_taken;
    double is_finished;
} Branch;

/* Orbits on the way to the last have the first tolerance, or down to the second if they need it. */
#define LOOSE_TOLERANCE 1e-4
#define TIGHT_TOLERANCE 0.9e-8

/* hopf.c: makes the steady state the previous cycle, and a small orbit the present one. */
brio_result branch_leave_hopf(Branch *branch, const Complex *mode, double frequency);

/* follow.c */
/* Makes the end of the present cycle the run's state. */
brio_result branch_accept(Branch *branch, bool is_last);
brio_result branch_follow(Branch *branch);
/* The part of the state that holds the rates, for a restart. */
Scratch branch_kept_rates(brio_discrete *problem);

/* multipliers.c: sets their results. It refines the present cycle if their modes need that. */
brio_result branch_find_multipliers(Branch *branch);

/* report.c: the other results of the present cycle, and its files. */
brio_result branch_report(Branch *branch);
