/* A time stepper: the weights that turn a value's history into its time derivatives. */
#ifndef BRIO_TIME_STEPPER_H
#define BRIO_TIME_STEPPER_H

#include <brio/host.h>

enum { BRIO_MAX_PAST = 14 };

/* A linear combination of what the kernel keeps of each value. */
typedef struct brio_weights {
    double value[BRIO_MAX_PAST + 1]; /* [0] at the new time, [k] k steps before it */
    double rate;                     /* the first derivative one step before */
    double acceleration;             /* the second */
} brio_weights;

typedef enum { BRIO_STEP_ERROR, BRIO_FIRST_DERIVATIVE, BRIO_SECOND_DERIVATIVE } brio_step_formula;

typedef struct brio_time_stepper {
    size_t size;

    /* The error of one step shrinks as step^(order + 1). */
    int order;

    /* How many past values a formula uses: from 1 to BRIO_MAX_PAST. */
    int (*past_count)(void *self, brio_step_formula formula);

    /* Fills in the weights, which arrive as zeros, of a derivative at the new time or of an estimate
     * of the step's error. steps[0] is the step being taken and steps[k] the one k before it. */
    void (*weights)(void *self, brio_step_formula formula, const double *steps, brio_weights *weights);
} brio_time_stepper;

#endif
