/* Taking an output folder for one run. These do nothing on a rank that does not write. */
#pragma once

#include "run/run.h"

/* Makes the folder, and holds it against other runs until brio_folder_release() or the process's end. */
bool brio_folder_hold(BrioRun *run, GError **error);

/* If it is held: clears it of an earlier run's summary and checkpoint, and starts the trace. Only the first
 * call does anything. */
bool brio_folder_open(BrioRun *run, GError **error);

void brio_folder_release(BrioRun *run);
