/* [quantity] sections. */
#pragma once

#include "read/names.h"

extern const brio_option brio_quantity_schema[];

bool brio_quantity_read(BrioReader *reader, BrioField *field, GError **error);

/* Makes Newton's method follow the quantities that the formulas use, and those that these use. */
bool brio_quantities_join(BrioModel *model, int count, const BrioNode *formulas, GError **error);
