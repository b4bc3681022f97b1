/* The error of the last of some numbers, each found with cells and steps half as large as the one before. */
#pragma once

typedef enum {
    CONVERGING,
    SETTLED,   /* it changes by no more than its noise */
    UNCHECKED, /* there are only two numbers */
    /* These deserve a warning. */
    UNSTEADY,
    OSCILLATING,
    DIVERGING,
    RECOUNTED, /* a whole number that changes */
    MISSING,
    VERDICT_COUNT,
} Verdict;

/* A number that cannot be given is NaN. */
typedef struct {
    Verdict verdict;
    double order;
    double error;
    double extrapolated;
} Estimate;

/* It uses the numbers after the last that is not finite. Changes up to `noise` may have other causes.
 * `best_order` is the most that the elements and the steppers promise. */
Estimate estimate_error(int count, const double *values, double noise, int best_order);
