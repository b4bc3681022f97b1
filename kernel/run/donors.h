/* Donors: earlier runs, from whose checkpoints fields take their initial values. */
#pragma once

#include "run/run.h"

typedef BrioRun *BrioRunMaker(brio_discrete table, const BrioDocument *document, BrioContext *context,
                              const brio_variant *variant, GError **error);

/* Gives each field that has the key `from` its `donor`. The run owns the runs that `make` sets up for that.
 */
bool brio_donors_open(BrioRun *run, BrioRunMaker *make, GError **error);
