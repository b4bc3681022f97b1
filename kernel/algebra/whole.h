/* Between matrices whose rows are shared out, and those of which every rank has all rows. */
#pragma once

#include "algebra/matrix.h"

#include <brio/discrete.h>

/* Fills `all` with every rank's items, of which this rank has `own`. Rank r's start at starts[r]. */
void *brio_gather_into(const BrioCommunicator *communicator, void *all, const void *own, size_t size,
                       const int64_t *starts);

/* Makes `whole`, a copy of the matrix's `abi`, have all rows. Its new arrays replace those in `arrays`.
 * Stores where each rank's entries start, unless `entry_starts` is NULL. */
void brio_matrix_gather(const BrioMatrix *matrix, brio_matrix *whole, GPtrArray *arrays,
                        int64_t *entry_starts);

/* This rank's share of a whole matrix, which has some rows for each of the model's and takes their hints. */
BrioSparsity *brio_sparsity_like(const BrioSparsity *model, const brio_sparse *whole);
/* Whether it is the share of this one too, on every rank. */
bool brio_sparsity_matches(const BrioSparsity *sparsity, const brio_sparse *whole);
