/* What an equation's plugin is given at a point. */
#pragma once

#include "read/scope.h"

/* The resolver of an equation: it fills in its inputs. */
bool brio_inputs_read(BrioReader *reader, const BrioDefinition *definition, GError **error);

/* Reads a BRIO_FORMULA_OUTPUT, of `value->count` components. That needs none of the coefficients. */
bool brio_inputs_formula(BrioReader *reader, const BrioEquation *equation, int output, BrioTensor *value,
                         GError **error);
