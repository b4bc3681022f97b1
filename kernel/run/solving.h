/* The table's functions for parameters, operators and solvers. */
#pragma once

#include "run/run.h"

/* A hash of the present unknowns, parameters, time and mesh, which tells whether any has been changed. */
guint64 brio_run_mark(const BrioRun *run);

void brio_table_add_solving(brio_discrete *table);
