/* A discontinuous field in a cell that has been joined from finer ones. Its nodes may lie between those, and
 * its integral must be kept, so it is their L2 projection, on the reference cell. */
#pragma once

#include "space/space.h"

/* Appends, as BrioMaster, the old nodes that make a node's value. Its cell is this branch of the old forest.
 */
void brio_project_joined(const BrioSpace *space, int node, const BrioSpace *old_space, int branch,
                         GArray *sources);
