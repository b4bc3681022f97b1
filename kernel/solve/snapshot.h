/* A state of a problem to come back to: its mesh, values, history, time and varied parameters. */
#ifndef BRIO_SOLVE_SNAPSHOT_H
#define BRIO_SOLVE_SNAPSHOT_H

#include "system/system.h"

typedef struct BrioSnapshot BrioSnapshot;

BrioSnapshot *brio_snapshot_new(BrioSystem *system);
BrioSnapshot *brio_snapshot_ref(BrioSnapshot *snapshot);
void brio_snapshot_unref(BrioSnapshot *snapshot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSnapshot, brio_snapshot_unref)

/* Puts everything back, and replaces *system by the one that the snapshot was taken of. */
bool brio_snapshot_restore(const BrioSnapshot *snapshot, BrioSystem **system, GError **error);

/* The same state in a form that outlives the model; docs/checkpoints.md describes it. */
#define BRIO_SNAPSHOT_TYPE "(dadba{sd}a(tay)a(ssutaad))"
GVariant *brio_snapshot_pack(const BrioSnapshot *snapshot);

/* A system of the model in that state. Fails if the model's meshes or fields are not those packed. */
BrioSystem *brio_snapshot_unpack(GVariant *packed, BrioModel *model, GError **error);

#endif
