/* Going on with a run on a new mesh. The problem is read again with that mesh, as a new run, which then
 * starts as from a checkpoint. So every study that can restart can remesh. */
#pragma once

#include "run/donors.h"

/* A run of the same problem, with the cells that a mesher has made. */
BrioRun *brio_run_on(const BrioRun *run, BrioRunMaker *make, GVariant *cells, GError **error);

/* The run that goes on from this one's accepted state. */
BrioRun *brio_run_remesh(BrioRun *run, BrioRunMaker *make, GError **error);
