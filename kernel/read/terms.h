/* The terms of the residual that an equation gives. */
#pragma once

#include "read/names.h"

bool brio_equation_add_terms(BrioReader *reader, BrioEquation *equation, GError **error);
