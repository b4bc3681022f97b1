/* The ties that join vectors and matrices across a periodic seam that is a rotation. */
#pragma once

#include "evaluate/evaluation.h"

bool brio_tie_turns(BrioEvaluation *evaluation, const BrioField *field, GError **error);
