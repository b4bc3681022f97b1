/* Where the nodes of a field take their values from, in an older layout. That has other forests on the same
 * coarse cells; or it is of an older model, whose mesh a mesher has replaced. */
#pragma once

#include "state/state.h"

/* It owns the last two, of which it has one. */
typedef struct {
    const BrioSpace *space;
    const BrioSpace *old_space;
    const BrioState *state; /* NULL unless the mesh has been replaced */
    const BrioField *field;
    int *match;
    BrioLocator *locator; /* on the old mesh as it is now */
} BrioSources;

BrioSources brio_sources_on_forest(const BrioSpace *space, const BrioSpace *old_space);
BrioSources brio_sources_in_space(const BrioState *state, const BrioState *old, const BrioField *field);
void brio_sources_clear(BrioSources *sources);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BrioSources, brio_sources_clear)

/* u_a = L_a(u_old) / T_aa at a node. Replaces the BrioMasters in `found` by the old nodes and their weights
 * in that. Returns an old cell that holds the node, or -1 if none does. */
int brio_sources_find(const BrioSources *sources, int node, GArray *found);
