/* The constraints that [dirichlet] sections give. Of two on one dof, the later counts. */
#pragma once

#include "evaluate/evaluation.h"

bool brio_apply_conditions(BrioEvaluation *evaluation, GError **error);
