/* Derivatives by parameters from differences, where the reverse mode does not reach. */
#pragma once

#include "derivatives/inputs.h"

/* A number that depends on the parameters. `evaluate` may change the state. */
typedef struct {
    brio_discrete *problem;
    const Inputs *inputs;
    brio_result (*evaluate)(void *data, Complex *value);
    void *data;
    double size; /* of the number, against which a slope may be as good as 0 */
} Function;

/* The derivative by one parameter, by Richardson's extrapolation of central differences. */
brio_result slope_by_differences(const Function *function, int parameter, Complex *slope);

/* Compares the derivatives of a real function with a difference, and replaces those that are wrong.
 * If all are right this takes two evaluations, however many they are. */
brio_result audit_slopes(const Function *function, double *slopes);
