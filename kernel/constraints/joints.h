/* The ties that join a shape's deformed position R where surface.h has cut it: at seams and corners. */
#pragma once

#include "evaluate/evaluation.h"

bool brio_tie_joints(BrioEvaluation *evaluation, GError **error);
