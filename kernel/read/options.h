/* What options are read as: numbers, and the functions that plugins call. */
#pragma once

#include "read/names.h"

BrioInterpreter brio_reader_interpreter(BrioReader *reader);

/* The value of a formula that uses only parameters, and geometry objects that stand still. */
bool brio_evaluate_constant(const BrioReader *reader, BrioNode formula, double *value, GError **error);
