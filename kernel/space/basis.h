/* The shape functions of an element on one shape of cell. */
#pragma once

#include "mesh/keys.h"
#include "plugin/instance.h"
#include "space/quadrature.h"

#include <brio/element.h>

typedef struct {
    const BrioCell *cell;
    const char *name;
    brio_basis abi;
    BrioInstance *instance; /* NULL for the vertex weights, and for bare points */
    bool is_nodal;          /* every dof is the value at a point */
    unsigned *supports;     /* for each node, the vertices of the entity that it lies on */
    BrioKey *patterns;      /* and its key, whose tag tells apart the dofs at one point */
    brio_basis_node *own_nodes;
} BrioBasis;

BrioBasis *brio_basis_new(const BrioHost *host, const BrioComponent *element, const BrioCell *cell,
                          GError **error);

/* The shape's own linear functions, for a mesh whose fields offer none to give its cells their form. */
BrioBasis *brio_basis_new_linear(const BrioCell *cell);

/* The points with local coordinates i / order, to be numbered like nodes. They have no functions. */
BrioBasis *brio_basis_new_lattice(const BrioCell *cell, int order);

void brio_basis_free(BrioBasis *basis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioBasis, brio_basis_free)

/* Values that are zero but for rounding are made zero, so that they add nothing to a pattern. */
void brio_basis_evaluate(const BrioBasis *basis, const double local[3], const int derivative[3],
                         double *values);

/* Rows of brio_padded(count) values, one row for each point, times its weight if `weighted`. */
double *brio_basis_tabulate(const BrioBasis *basis, const BrioQuadrature *quadrature, const int derivative[3],
                            bool weighted);

static inline bool brio_basis_on_face(const BrioBasis *basis, int node, int face)
{
    return (basis->supports[node] & ~basis->cell->face_masks[face]) == 0;
}

/* Whether a node's shape function is anything but zero on the face, which it must lie on. */
bool brio_basis_shows_on_face(const BrioBasis *basis, int node, int face);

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

/* The nodes as points to sample at. */
BrioQuadrature *brio_basis_nodes(const BrioBasis *basis);
