/* Formulas and fields as kinds of BrioFunction. Their tape is that of a BrioEvaluation. */
#pragma once

#include "plugin/tape.h"

/* Of the function's `formulas`. It keeps their evaluator in `data`. */
BrioFunctionEvaluator brio_evaluate_formula;

/* `data` is a BrioField, and the arguments are a point of its mesh as that was at first. */
BrioFunctionEvaluator brio_evaluate_field;
