/* How the cells round an edge or a face agree on the dofs of a mapped element there.
 *
 * The entity's frame comes from the numbers of its vertices. From the lowest, e_0 and e_1 are the edges to
 * its neighbours, the lower first. A shared dof is the component along one of
 *
 *     contravariant    the normal e_0 x e_1; in the plane, e_0 turned right
 *     covariant        e_0; e_1; or on a triangle its third edge, e_1 - e_0
 *
 * and the last three are told apart by the tags 0, 1 and 2 in its key. */
#pragma once

#include "mesh/forest.h"
#include "space/basis.h"

enum { BRIO_EDGE_TAGS = 3 };

/* Stores the key of a branch's node, and returns T_aa: the node's own coefficient over the shared dof. */
double brio_orient_node(const BrioForest *forest, int branch, const BrioBasis *basis, int a, bool periodic,
                        BrioKey *key);

/* On a triangle u_0 - u_1 + u_2 = 0. This is the weight of one of the other two in the dof with a tag. */
static inline double brio_edge_weight(int tag, int other)
{
    return (tag + other) % 2 ? 1 : -1;
}
