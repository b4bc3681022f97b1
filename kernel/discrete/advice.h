/* Warnings about problems that can be solved, but are probably not what was meant. */
#pragma once

#include "discrete/discrete.h"

/* From the model and its initial state. */
void brio_advise_on_model(BrioDiscrete *discrete);

/* From a solution, whose residual was the last. */
void brio_advise_on_solution(const BrioDiscrete *discrete);
