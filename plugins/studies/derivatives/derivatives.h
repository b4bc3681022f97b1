/* The total derivatives of formulas by the inputs, with the solution following them. */
#pragma once

#include "derivatives/inputs.h"

/* It owns its array and its vector. */
typedef struct {
    brio_discrete *problem;
    double value;
    double correction;      /* what Newton's next step would add to the value */
    double *by_parameters;  /* in the order of the inputs */
    brio_vector *by_pinned; /* of all dofs: by what `change_pinned` adds to each */
} Derivatives;

/* Of zeros. */
Derivatives derivatives_new(brio_discrete *problem, const Inputs *inputs);
void derivatives_clear(Derivatives *derivatives);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Derivatives, derivatives_clear)

/* Fills in found[i], which is new, for each formula. The present state must be a solution, and stays as it
 * is. After a failure, those that have not been found have the value NaN. */
brio_result differentiate(brio_discrete *problem, const Inputs *inputs, int count, char *const *formulas,
                          Derivatives *found);

/* Solves the problem again after the inputs have changed, on the same mesh. It accepts no state. */
brio_result solve_for_inputs(brio_discrete *problem, const Inputs *inputs);

/* The value of a formula at the present state, with the eigenvalues in it brought up to date. */
brio_result formula_value(brio_discrete *problem, const char *formula, double *value);

/* steady.c: as `differentiate`, for a steady state. */
brio_result differentiate_steady(brio_discrete *problem, const Inputs *inputs, int count,
                                 char *const *formulas, Derivatives *found);

/* marching.c */

/* A study's `begin`: has a march record the states that its gradient needs. */
brio_result record_march(void *self, brio_discrete *problem);

/* As `differentiate` and `solve_for_inputs`, for a march. */
brio_result differentiate_march(brio_discrete *problem, const Inputs *inputs, int count,
                                char *const *formulas, Derivatives *found);
brio_result march_for_inputs(brio_discrete *problem, const Inputs *inputs);
