/* What the components of a [field] are: scalars, a vector, a matrix, or a mapped element's. */
#pragma once

#include "model/model.h"

/* Call it once the field has its element. Along a span, a vector gains components. */
bool brio_field_settle_components(const BrioModel *model, BrioField *field, GError **error);
