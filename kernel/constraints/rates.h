/* The time derivatives of dofs that are pinned to formulas of time. A stepper would take them from the dofs'
 * history, in which a jump or a kink leaves an error; under Newmark's method one that never decays. */
#pragma once

#include "evaluate/evaluation.h"

/* Sets the state's offsets so that those dofs, and any that follow them, have their formulas' rates. It does
 * so only if the clock says so, and the rates are not stored ones. */
void brio_follow_formula_rates(BrioEvaluators *evaluators, BrioState *state);

/* In an array with an entry for each input, passes those of such offsets on to what gives them. */
void brio_pull_back_formula_rates(BrioEvaluators *evaluators, BrioState *state, double *sums);
