/* The history of a state: the time derivatives that it gives, and moving it on by a step. */
#pragma once

#include "state/state.h"

/* The first or the second time derivative of a dof now. */
static inline double brio_state_rate(const BrioState *state, const BrioField *field, int dof, int order)
{
    return state->weights[field->stepper][order].value[0] * state->values[dof] + state->offsets[order][dof];
}

/* A combination of a dof's history. */
double brio_state_combine(const BrioState *state, const brio_weights *weights, int dof);

/* Finds the steppers' weights and the offsets, after the moment or the history has been set. */
void brio_state_weigh(BrioState *state);

/* Makes the present the newest past, and moves the clock on by `step`, to `time`. */
void brio_state_advance(BrioState *state, double step, double time);

/* Keeps the present time derivatives as they are, whatever the steppers would make of the history. */
void brio_state_store_rates(BrioState *state);
