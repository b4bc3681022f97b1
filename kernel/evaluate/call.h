/* Derivatives of a geometry object, or of another function, by its arguments. */
#pragma once

#include "evaluate/evaluation.h"

/* The derivative that a call's symbol asks for, of every component of its function. */
void brio_call_derivative(BrioEvaluation *evaluation, const BrioSymbol *symbol, const brio_tracked *arguments,
                          brio_tracked *components);
