/* The shape functions of an element on one shape of cell. */
#pragma once

#include "mesh/keys.h"
#include "plugin/instance.h"
#include "space/projection.h"

#include <brio/element.h>

/* It owns all that it points to, but for the cell. Its functions are the instance's, or else the
 * projection's, or else the shape's vertex weights. */
typedef struct {
    const BrioCell *cell;
    brio_basis abi;
    BrioInstance *instance;
    BrioProjection *projection;
    unsigned *supports; /* for each node, the vertices of the entity that it lies on */
    BrioKey *patterns;  /* and its key, whose tag tells apart the derivatives at one point */
    brio_basis_node *own_nodes;
} BrioBasis;

BrioBasis *brio_basis_new(const BrioHost *host, const BrioComponent *element, const BrioCell *cell,
                          GError **error);

/* One whose nodes are these points. */
BrioBasis *brio_basis_at_points(const BrioQuadrature *points, brio_continuity continuity, int degree);
void brio_basis_free(BrioBasis *basis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioBasis, brio_basis_free)

/* Of a mapped element it gives component `axis`. Values that are zero but for rounding are made zero, so that
 * they add nothing to a pattern. */
void brio_basis_evaluate(const BrioBasis *basis, const double local[3], const int derivative[3], int axis,
                         double *values);

/* L_a(psi_b) for each function b of `source`, where L_a takes the dof of node a in a cell that `map` puts in
 * the source's. A derivative is by the source's coordinates. */
void brio_basis_take_dof(const BrioBasis *basis, int a, const BrioBasis *source, const BrioAffine *map,
                         double *values);

/* Rows of brio_padded(count) values, one row for each point, times its weight if `weighted`. */
double *brio_basis_tabulate(const BrioBasis *basis, const BrioQuadrature *quadrature, const int derivative[3],
                            int axis, bool weighted);

static inline bool brio_basis_on_face(const BrioBasis *basis, int node, int face)
{
    return (basis->supports[node] & ~basis->cell->face_masks[face]) == 0;
}

/* How many derivatives the node's dof is; 0 for a value. */
static inline int brio_basis_order(const BrioBasis *basis, int node)
{
    const int *derivative = basis->abi.nodes[node].derivative;
    return derivative[0] + derivative[1] + derivative[2];
}

/* The node's coefficient in the function that is 1 everywhere. */
static inline double brio_basis_unit(const BrioBasis *basis, int node)
{
    return basis->patterns[node].tag == 0;
}
