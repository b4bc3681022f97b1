/* The largest or the smallest value of a formula on a subdomain. */
#pragma once

#include "evaluate/evaluation.h"

brio_tracked brio_find_extreme(BrioEvaluation *evaluation, const BrioQuantity *quantity, GError **error);
