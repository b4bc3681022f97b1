/* What a preconditioner may want to know of each row: its field, its node, its position and its mass. */
#pragma once

#include "algebra/matrix.h"
#include "evaluate/evaluation.h"

/* Each field that has unknowns becomes a block, in the model's order. Unless `all` are wanted there are no
 * masses, and only a field of several components has nodes and positions. */
bool brio_add_hints(BrioSparsity *sparsity, BrioEvaluation *evaluation, bool all, GError **error);
