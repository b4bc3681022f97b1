/* The kinds of BrioFunction that a model has. Their tape is that of a BrioEvaluation. */
#pragma once

#include "plugin/tape.h"

/* Of the function's `formulas`. It keeps their evaluator in `data`. */
BrioFunctionEvaluator brio_evaluate_formula;

/* `data` is a BrioField, and the arguments are a point of its mesh as that was at first. */
BrioFunctionEvaluator brio_evaluate_field;

/* `data` is the instance of a geometry object. */
BrioFunctionEvaluator brio_evaluate_geometry;

/* The same, for the `piece` of one. */
BrioFunctionEvaluator brio_evaluate_piece;

/* Returns false, and does nothing, unless the function is a geometry object that gives its derivatives. */
bool brio_evaluate_own_derivative(const BrioFunction *function, BrioTape *tape, const int orders[3],
                                  const brio_tracked *xi, brio_tracked *derivative);
