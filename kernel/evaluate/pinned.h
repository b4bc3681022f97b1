/* The quadrature of a field where it is pinned, which gives the inner product of its pinned values. */
#pragma once

#include "evaluate/evaluation.h"

bool brio_visit_pinned(BrioEvaluation *evaluation, const BrioField *field, brio_point_visitor *visit,
                       void *data, GError **error);
