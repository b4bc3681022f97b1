/* Geometry objects as kinds of BrioFunction. */
#pragma once

#include "plugin/tape.h"

/* `data` is the instance of a geometry object. */
BrioFunctionEvaluator brio_evaluate_geometry;

/* The same, for the `piece` of one. */
BrioFunctionEvaluator brio_evaluate_piece;

/* Returns false, and does nothing, unless the function is a geometry object that gives its derivatives. */
bool brio_evaluate_own_derivative(const BrioFunction *function, BrioTape *tape, const int orders[3],
                                  const brio_tracked *xi, brio_tracked *derivative);
