/* The time, the recent steps, and the weights with which each field's time derivatives are taken. */
#ifndef BRIO_MODEL_CLOCK_H
#define BRIO_MODEL_CLOCK_H

#include "plugin/instance.h"

#include <brio/time-stepper.h>

typedef struct {
    BrioInstance *instance;
    brio_weights weights[3]; /* for each brio_step_formula */
} BrioStepper;

/* All that changes as a run goes on. */
typedef struct {
    double time;
    double steps[BRIO_MAX_PAST + 1]; /* [0] led to `time` */
    bool at_start;                   /* no step has: the derivatives are those of the initial state */
} BrioMoment;

typedef struct {
    BrioMoment now;
    double start;
    bool is_exact;        /* whether the history at the start comes from the initial formulas */
    double earliest;      /* the time before which nothing has moved */
    BrioOptions *options; /* of [time]; NULL in a steady problem */
    GPtrArray *steppers;  /* that of [time] first */
    int past_count;       /* how many past values the store keeps */
} BrioClock;

BrioClock *brio_clock_new(void);

/* `section` is [time], or NULL. */
bool brio_clock_read(BrioClock *clock, const BrioHost *host, const BrioSection *section, GError **error);
void brio_clock_free(BrioClock *clock);

/* The stepper that a section names under "stepper", or that of [time]. */
BrioStepper *brio_clock_stepper(BrioClock *clock, const BrioHost *host, const BrioSection *section,
                                GError **error);

/* Makes the store keep what the stepper needs for derivatives up to `time_order`. */
bool brio_clock_reserve(BrioClock *clock, BrioStepper *stepper, int time_order, GError **error);

/* Sets the moment, and the weights that go with it. */
void brio_clock_set(BrioClock *clock, const BrioMoment *moment);

#endif
