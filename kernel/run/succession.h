/* Going on with a run on a new mesh. The problem is read again with that mesh, as a new run, which then
 * starts as from a checkpoint. So every study that can restart can remesh. */
#pragma once

#include "run/donors.h"

/* A run of the same problem, with the cells that a mesher has made. */
BrioRun *brio_run_on(const BrioRun *run, BrioRunMaker *make, GVariant *cells, GError **error);

/* Makes the `successor`, which goes on from the accepted state. After a failure the caller frees what there
 * is of it. */
bool brio_run_remesh(BrioRun *run, BrioRunMaker *make, GError **error);
