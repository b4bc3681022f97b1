/* Backward differentiation formulas of any order, with variable steps. */
#ifndef TIME_STEPPERS_BDF_H
#define TIME_STEPPERS_BDF_H

#include <brio/time-stepper.h>

/* How long before the newest value each of `count` past values was taken; ages[0] is 0. */
static inline void find_ages(int count, const double *steps, double *ages)
{
    ages[0] = 0;
    for (int j = 1; j <= count; j++)
        ages[j] = ages[j - 1] + steps[j - 1];
}

/* The slope, at the newest time, of the polynomial through the newest value and `order` past ones. */
static inline void bdf_first_derivative(int order, const double *steps, double *weights)
{
    double ages[BRIO_MAX_PAST + 1];
    find_ages(order, steps, ages);
    weights[0] = 0;
    for (int j = 1; j <= order; j++) {
        weights[0] += 1 / ages[j];
        weights[j] = -1 / ages[j];
        for (int m = 1; m <= order; m++)
            if (m != j)
                weights[j] *= ages[m] / (ages[m] - ages[j]);
    }
}

/* The same formula, applied to the first derivatives that it gave at each of those times. */
static inline void bdf_second_derivative(int order, const double *steps, double *weights)
{
    double outer[BRIO_MAX_PAST + 1];
    bdf_first_derivative(order, steps, outer);
    for (int i = 0; i <= order; i++) {
        double inner[BRIO_MAX_PAST + 1];
        bdf_first_derivative(order, steps + i, inner);
        for (int j = 0; j <= order; j++)
            weights[i + j] += outer[i] * inner[j];
    }
}

/* The slope is wrong by u[t_0, ..., t_(order+1)] times the product of the ages that it uses, and the new
 * value by that over its own weight in the slope. */
static inline void bdf_step_error(int order, const double *steps, double *weights)
{
    double ages[BRIO_MAX_PAST + 1];
    find_ages(order + 1, steps, ages);
    double product = 1;
    double own_weight = 0;
    for (int j = 1; j <= order; j++) {
        product *= ages[j];
        own_weight += 1 / ages[j];
    }
    for (int j = 0; j <= order + 1; j++) {
        weights[j] = product / own_weight;
        for (int m = 0; m <= order + 1; m++)
            if (m != j)
                weights[j] /= ages[m] - ages[j];
    }
}

static inline int bdf_past_count(int order, brio_step_formula formula)
{
    return formula == BRIO_FIRST_DERIVATIVE    ? order
           : formula == BRIO_SECOND_DERIVATIVE ? 2 * order
                                               : order + 1;
}

static inline void bdf_weights(int order, brio_step_formula formula, const double *steps, double *weights)
{
    if (formula == BRIO_FIRST_DERIVATIVE)
        bdf_first_derivative(order, steps, weights);
    else if (formula == BRIO_SECOND_DERIVATIVE)
        bdf_second_derivative(order, steps, weights);
    else
        bdf_step_error(order, steps, weights);
}

/* The plugin for the formula of one order. */
#define BDF_PLUGIN(its_order, its_name, its_summary)                                                         \
    _Static_assert(2 * (its_order) <= BRIO_MAX_PAST, "the second derivative needs too long a history");      \
    static int past_count(void *self, brio_step_formula formula)                                             \
    {                                                                                                        \
        (void)self;                                                                                          \
        return bdf_past_count(its_order, formula);                                                           \
    }                                                                                                        \
    static void find_weights(void *self, brio_step_formula formula, const double *steps,                     \
                             brio_weights *weights)                                                          \
    {                                                                                                        \
        (void)self;                                                                                          \
        bdf_weights(its_order, formula, steps, weights->value);                                              \
    }                                                                                                        \
    static const brio_time_stepper functions = {                                                             \
        .size = sizeof functions, .order = (its_order), .past_count = past_count, .weights = find_weights};  \
    static const brio_component component = {.size = sizeof component,                                       \
                                             .kind = BRIO_KIND_TIME_STEPPER,                                 \
                                             .name = (its_name),                                             \
                                             .summary = (its_summary),                                       \
                                             .functions = &functions};                                       \
    BRIO_PLUGIN(&component)

#endif
