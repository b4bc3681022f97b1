/* Sharing the scatter maps of batches.
 *
 * Counted from a batch's first entry, the map is the same wherever the mesh is regular. One copy then
 * serves, and stays in the cache. */
#pragma once

#include "assembly/batches.h"

void brio_batches_share_maps(BrioBatches *batches);
