/* The residual and the Jacobian of a system. */
#ifndef BRIO_SYSTEM_ASSEMBLY_H
#define BRIO_SYSTEM_ASSEMBLY_H

#include "system/form.h"

#include <brio/solver.h>

typedef struct BrioAssembly BrioAssembly;

/* The rows that this rank has of the Jacobian. */
typedef struct {
    brio_matrix abi;
    int64_t *rank_starts; /* the first row of each rank, and then the order */
    int64_t *row_starts;
    int64_t *columns;
    double *entries;
    int64_t longest_row;
    guint64 serial; /* differs for each pattern of one model */
} BrioMatrix;

/* Computes every dependent value from the free ones, with gradients. */
bool brio_system_update(BrioSystem *system, GError **error);

/* Updates the system and stores the residual of every equation. Fails, saying where, if it is not
 * finite or a cell is inside out. */
bool brio_assemble_residual(BrioSystem *system, double *residual, GError **error);

/* The Jacobian in the state of the last residual. It belongs to the system. Its pattern is made
 * again only if a dependent has come to depend on other unknowns. */
BrioMatrix *brio_assemble_jacobian(BrioSystem *system, GError **error);

/* The last residual of each value, those that are pinned included; NULL if there has been none. */
const double *brio_assembly_reactions(const BrioAssembly *assembly);

void brio_assembly_free(BrioAssembly *assembly);

#endif
