/* The nodes of one element on a part of a forest: which cells share them, and which hang. */
#ifndef BRIO_MESH_SPACE_H
#define BRIO_MESH_SPACE_H

#include "mesh/basis.h"
#include "mesh/forest.h"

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
 * for every node outside the part, and its value is always zero. */
typedef struct {
    const BrioForest *forest;
    const BrioBasis *basis;
    const BrioPart *part;
    bool periodic;

    int node_count; /* node 0 included */
    int *cell_nodes;
    int *owner_cells; /* for each node, the first cell that has it, and which node it is there */
    guint8 *owner_nodes;

    GArray *hanging; /* the coarsest first, so that masters come before those that follow them */
    GArray *masters;

    /* If nodes are derivatives, they are by the mesh's coordinates, so that cells of any size share
     * them. Then this is each cell's length along each of its axes, which the space's user supplies. */
    const double (*extents)[3];
} BrioSpace;

BrioSpace *brio_space_new(const BrioForest *forest, const BrioBasis *basis, const BrioPart *part,
                          bool periodic, const double (*extents)[3]);
void brio_space_free(BrioSpace *space);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSpace, brio_space_free)

static inline const int *brio_space_nodes(const BrioSpace *space, int cell)
{
    return space->cell_nodes + (size_t)cell * space->basis->abi.count;
}

/* What turns a derivative by the mesh's coordinates into one by a cell's local coordinates. */
static inline double brio_space_scale(const BrioSpace *space, int cell, const int derivative[3])
{
    double scale = 1;
    for (int k = 0; space->extents && k < 3; k++)
        scale *= derivative[k] ? space->extents[cell][k] : 1;
    return scale;
}

/* The weight of each of a cell's nodal values in a derivative, by local coordinates, at a point. */
void brio_space_weights(const BrioSpace *space, int cell, const double local[3], const int derivative[3],
                        double *weights);

#endif
