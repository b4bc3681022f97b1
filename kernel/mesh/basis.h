/* The shape functions of an element on one shape of cell. */
#ifndef BRIO_MESH_BASIS_H
#define BRIO_MESH_BASIS_H

#include "mesh/cell.h"
#include "mesh/keys.h"
#include "plugin/instance.h"

#include <brio/element.h>

typedef struct {
    const BrioCell *cell;
    const char *name;
    brio_basis abi;
    BrioInstance *instance; /* NULL for the vertex weights, and for bare points */
    bool has_derivatives;
    unsigned *supports; /* for each node, the vertices of the entity that it lies on */
    BrioKey *patterns;  /* and its key, unless only one cell has it */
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
double *brio_basis_tabulate(const BrioBasis *basis, const BrioRule *rule, const int derivative[3],
                            bool weighted);

static inline bool brio_basis_on_face(const BrioBasis *basis, int node, int face)
{
    return (basis->supports[node] & ~basis->cell->face_masks[face]) == 0;
}

/* The rule whose points are the nodes. */
BrioRule *brio_basis_nodes(const BrioBasis *basis);

#endif
