/* Sharing batches out among threads.
 *
 * A chunk is a run of batches. Chunks of one colour add to no common row, so they can be assembled at once.
 * The order of each sum is then the same for any number of threads. */
#pragma once

#include "assembly/batches.h"

/* The state says where the residuals of constrained dofs go. */
void brio_batches_colour(BrioBatches *batches, const BrioState *state);

/* Calls job(data, batch, worker) for every batch, colour by colour. */
void brio_batches_run(const BrioBatches *batches, BrioJob *job, void *data);
