/* The nodes of one element on a part of a forest: which cells share them, and which hang.
 *
 *     cell_nodes   | cell 0: node, node, ... | cell 1: ... |    the basis's count for each cell
 *     masters      | ... | first_master ... | ... |             a run for each hanging node
 */
#pragma once

#include "mesh/forest.h"
#include "space/transform.h"

typedef struct {
    int node;
    double weight;
} BrioMaster;

/* A node on the face or edge of a coarser cell: its value is that cell's there. */
typedef struct {
    int node;
    int level; /* of the coarser cell */
    int first_master;
    int master_count;
} BrioHanging;

/* Nodes are numbered from 1 as the cells first meet them, which checkpoints rely on. Node 0 stands
 * for every node outside the subdomain, and its value is always zero. */
typedef struct {
    const BrioForest *forest;
    const BrioBasis *basis;
    const BrioSubdomain *subdomain;
    bool periodic;
    const BrioTransform *transform;
    const bool
        *unshared; /* NULL, or [cell][node]: whether the cell keeps the node to itself; only on curves */

    int node_count; /* node 0 included */
    int *cell_nodes;
    int *owner_cells; /* for each node, the first cell that has it, and which node it is there */
    guint8 *owner_nodes;

    GArray *hanging; /* the coarsest first, so that masters come before those that follow them */
    GArray *masters;
} BrioSpace;

/* It borrows all that it is given. The last two may be NULL. */
BrioSpace *brio_space_new(const BrioForest *forest, const BrioBasis *basis, const BrioSubdomain *subdomain,
                          bool periodic, const BrioTransform *transform, const bool *unshared);
void brio_space_free(BrioSpace *space);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSpace, brio_space_free)

static inline const int *brio_space_nodes(const BrioSpace *space, int cell)
{
    return space->cell_nodes + (size_t)cell * space->basis->abi.count;
}

/* The node of another space, of the same basis and forest, that lies where this one does in its first cell.
 */
static inline int brio_space_counterpart(const BrioSpace *space, int node, const BrioSpace *other)
{
    return brio_space_nodes(other, space->owner_cells[node])[space->owner_nodes[node]];
}

/* A point of a mesh. */
typedef struct {
    int cell;
    int face; /* the face that it is taken to lie on, or -1 */
    double local[3];
    int rim; /* on a junction, the other face of the cell that has it */
} BrioCellPoint;

static inline BrioCellPoint brio_cell_point(int cell, int face, const double local[3])
{
    return (BrioCellPoint){cell, face, {local[0], local[1], local[2]}, 0};
}

/* Where a node lies, in the first cell that has it. */
static inline BrioCellPoint brio_space_node_point(const BrioSpace *space, int node)
{
    return brio_cell_point(space->owner_cells[node], -1,
                           space->basis->abi.nodes[space->owner_nodes[node]].local);
}

/* Sets the hanging nodes from their masters, in an array with `components` numbers for each node. */
void brio_space_interpolate_hanging(const BrioSpace *space, int components, double *values);
/* The transpose of that: passes their numbers on to their masters. */
void brio_space_gather_hanging(const BrioSpace *space, int components, double *values);

/* The weight of each of a cell's dofs in a derivative, by local coordinates, at a point. */
void brio_space_weights(const BrioSpace *space, int cell, const double local[3], const int derivative[3],
                        double *weights);
