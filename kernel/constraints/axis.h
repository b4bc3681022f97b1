/* What smoothness demands of a field on the axis, and what a disturbance along a span leaves as it is. */
#pragma once

#include "evaluate/evaluation.h"

/* Keeps a dof at the value that it has. */
void brio_hold_dof(BrioLayout *layout, const BrioField *field, int dof);

/* Constrains those of the field's dofs on the axis that are still free. */
bool brio_constrain_axis(BrioEvaluation *evaluation, const BrioField *field, GError **error);
