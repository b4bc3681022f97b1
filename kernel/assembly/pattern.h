/* The sparsity of the Jacobian, from the terms as they were last updated. */
#pragma once

#include "assembly/update.h"

/* It also gives the batches their scatter maps. */
BrioSparsity *brio_make_sparsity(const BrioTerms *terms, BrioEvaluation *evaluation, GError **error);
