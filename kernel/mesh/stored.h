/* A mesh of quadratic simplices that a mesher has made, as one GVariant, which checkpoints keep:
 *
 *     the title of the [mesh] that it replaces, how often that has happened, the dimension,
 *     the cells' vertices, the parts, the marks, the nodes, and where each node was at the start of the run.
 */
#pragma once

#include "mesh/coarse.h"

#include <brio/mesher.h>

#define BRIO_STORED_MESH_TYPE "(siiaxa(sbaxai)a(sax)adad)"

typedef enum { BRIO_MADE_AT, BRIO_BEGAN_AT } BrioStoredPlaces;

/* A view of one. It owns the arrays of its parts and marks, and a reference to the rest. */
typedef struct {
    GVariant *packed;
    const char *title;
    int remeshings;
    brio_coarse_mesh abi;
    const double *nodes[2]; /* by BrioStoredPlaces, as brio_new_mesh has them */
} BrioStoredMesh;

static inline int brio_simplex_node_count(int dim)
{
    return (dim + 1) * (dim + 2) / 2;
}

GVariant *brio_stored_pack(const char *title, int remeshings, const brio_coarse_mesh *mesh,
                           const double *nodes, const double *origins);

/* Fails if its arrays do not fit together. */
BrioStoredMesh *brio_stored_new(GVariant *packed, GError **error);
void brio_stored_free(BrioStoredMesh *stored);

void brio_stored_position(const BrioStoredMesh *stored, BrioStoredPlaces which, int cell,
                          const double local[3], double x[3]);
