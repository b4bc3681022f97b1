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

/* Since 1.1. An extension of a stepper that is a diagonally implicit Runge-Kutta method. Stage i is at the
 * time t_0 + h sum_j a_ij, and its value and its rate obey
 *
 *     U_i = u_0 + h sum_j a_ij V_j,    j <= i.
 *
 * The last stage is the result, so that constraints hold at the end of a step. Each a_ii is above 0; but a_00
 * may be 0, and then V_0 is the last rate of the step before. Brio estimates the error by step doubling. */
#define BRIO_TABLEAU "tableau"

enum { BRIO_MAX_STAGES = 12 };

typedef struct brio_tableau {
    size_t size;
    int stages;
    const double (*a)[BRIO_MAX_STAGES]; /* [stages] */
} brio_tableau;

/* Between its steps such a stepper has the rates of the backward Euler method, over one past value. */
static inline int brio_one_past_value(void *self, brio_step_formula formula)
{
    (void)self;
    (void)formula;
    return 1;
}

static inline void brio_euler_weights(void *self, brio_step_formula formula, const double *steps,
                                      brio_weights *weights)
{
    (void)self;
    const double per_step = formula == BRIO_STEP_ERROR ? 1 : 1 / steps[0];
    weights->value[0] = formula == BRIO_SECOND_DERIVATIVE ? per_step * per_step : per_step;
    weights->value[1] = -weights->value[0];
    weights->rate = formula == BRIO_FIRST_DERIVATIVE ? 0 : -weights->value[0] * steps[0];
}

/* Makes a whole plugin, in C, of a method's order and the rows of its matrix a:
 *
 *     BRIO_RUNGE_KUTTA("name", "summary", 2, {g}, {1 - g, g}); */
#define BRIO_RUNGE_KUTTA(its_name, its_summary, its_order, ...)                                              \
    static const double brio_the_rows[][BRIO_MAX_STAGES] = {__VA_ARGS__};                                    \
    static const brio_tableau brio_the_tableau = {                                                           \
        sizeof(brio_tableau), (int)(sizeof brio_the_rows / sizeof *brio_the_rows), brio_the_rows};           \
    static const void *brio_the_extension(const char *name)                                                  \
    {                                                                                                        \
        return __builtin_strcmp(name, BRIO_TABLEAU) == 0 ? &brio_the_tableau : NULL;                         \
    }                                                                                                        \
    static const brio_time_stepper brio_the_stepper = {sizeof(brio_time_stepper), (its_order),               \
                                                       brio_one_past_value, brio_euler_weights};             \
    static const brio_component brio_the_component = {.size = sizeof(brio_component),                        \
                                                      .kind = BRIO_KIND_TIME_STEPPER,                        \
                                                      .name = (its_name),                                    \
                                                      .summary = (its_summary),                              \
                                                      .functions = &brio_the_stepper,                        \
                                                      .extension = brio_the_extension};                      \
    BRIO_PLUGIN(&brio_the_component)

#endif
