/* Nodes that slide along walls which are curved, or which move. */
#pragma once

#include "constraints/slip.h"

/* Changes the pivots of x so that it lies on each wall of the node, as the node update has those now. Past
 * its end a wall goes on as its last coarse cell's map does. */
void brio_put_on_walls(BrioEvaluation *evaluation, const BrioSlipNode *slip, brio_tracked x[3]);
