/* Derivatives by parameters, as differences of some numbers that depend on them. */
#pragma once

#include <brio/study.h>

typedef struct {
    brio_discrete *problem;
    int count;
    const double *noise; /* [count]: their rounding errors */

    /* Goes to the state, with the parameters as they were. */
    brio_result (*enter)(void *data);
    /* Stores the numbers, for the present parameters. */
    brio_result (*measure)(void *data, double *values);
    void *data;
} Probe;

/* Stores each number's slope by a parameter, and an estimate of the error of that, which may be infinite. */
brio_result probe_slopes(const Probe *probe, const char *name, double *slopes, double *errors);

/* Whether these slopes, [count][name_count], foretell the difference along one random combination. */
brio_result probe_check(const Probe *probe, int name_count, const char *const *names, const double *slopes,
                        bool *agrees);

/* Changes each parameter by a small random fraction, times `sign`. `changes` may be NULL. */
brio_result nudge_parameters(brio_discrete *problem, int name_count, const char *const *names, double sign,
                             double *changes);
