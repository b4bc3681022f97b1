/* Letting equations add to the problem file; see <brio/expansion.h>. */
#pragma once

#include "model/model.h"

/* Before anything is declared. It changes the model's document. */
bool brio_expand_equations(BrioModel *model, GError **error);
