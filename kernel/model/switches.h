/* The switches in a model's formulas of time: where a comparison flips, or abs, floor or a table has a kink.
 */
#pragma once

#include "model/model.h"

/* For each, a formula of t that is constant between its switches. The caller frees the array. */
GPtrArray *brio_model_switches(const BrioModel *model);
