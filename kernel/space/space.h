/* The nodes of one element on a part of a forest: which cells share them, and which hang.
 *
 *     cell_nodes   | cell 0: node, node, ... | cell 1: ... |    the element's most for each cell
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
    const BrioElement *element;
    const BrioSubdomain *subdomain;
    bool periodic;
    const BrioTransform *transform; /* its own, if the element is mapped */
    const bool
        *unshared; /* NULL, or [cell][node]: whether the cell keeps the node to itself; only on curves */

    int node_count; /* node 0 included */
    int *cell_nodes;
    int *owner_cells; /* for each node, the first cell that has it, and which node it is there */
    guint16 *owner_nodes;

    GArray *hanging; /* the coarsest first, so that masters come before those that follow them */
    GArray *masters;
} BrioSpace;

/* It borrows all that it is given. The last two may be NULL. */
BrioSpace *brio_space_new(const BrioForest *forest, const BrioElement *element,
                          const BrioSubdomain *subdomain, bool periodic, const BrioTransform *transform,
                          const bool *unshared);
void brio_space_free(BrioSpace *space);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSpace, brio_space_free)

static inline const int *brio_space_nodes(const BrioSpace *space, int cell)
{
    return space->cell_nodes + (size_t)cell * space->element->most_nodes;
}

static inline const BrioBasis *brio_space_basis(const BrioSpace *space, int cell)
{
    return brio_element_on(space->element, brio_forest_cell(space->forest, cell));
}

/* That of the first cell that has a node. */
static inline const BrioBasis *brio_space_owner(const BrioSpace *space, int node)
{
    return brio_space_basis(space, space->owner_cells[node]);
}

/* The node of another space, of the same element and forest, that lies where this one does in its first cell.
 */
static inline int brio_space_counterpart(const BrioSpace *space, int node, const BrioSpace *other)
{
    return brio_space_nodes(other, space->owner_cells[node])[space->owner_nodes[node]];
}

/* A point of a mesh. */
typedef struct BrioCellPoint {
    int cell;
    int face; /* the face that it is taken to lie on, or -1 */
    double local[3];
    int rim;                            /* on a junction, the other face of the cell that has it */
    const struct BrioCellPoint *beyond; /* NULL, or the same point in the cell across the face */
} BrioCellPoint;

static inline BrioCellPoint brio_cell_point(int cell, int face, const double local[3])
{
    return (BrioCellPoint){cell, face, {local[0], local[1], local[2]}, 0, NULL};
}

/* Where a node lies, in the first cell that has it. */
static inline BrioCellPoint brio_space_node_point(const BrioSpace *space, int node)
{
    return brio_cell_point(space->owner_cells[node], -1,
                           brio_space_owner(space, node)->abi.nodes[space->owner_nodes[node]].local);
}

/* Sets the hanging nodes from their masters, in an array with `components` numbers for each node. */
void brio_space_interpolate_hanging(const BrioSpace *space, int components, double *values);
/* The transpose of that: passes their numbers on to their masters. */
void brio_space_gather_hanging(const BrioSpace *space, int components, double *values);

/* The weight of each of a cell's dofs in a derivative, by local coordinates, at a point. Returns how many
 * there are. */
int brio_space_weights(const BrioSpace *space, int cell, const double local[3], const int derivative[3],
                       int axis, double *weights);
