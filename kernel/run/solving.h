/* The table's functions for parameters, operators and solvers. */
#pragma once

#include "run/run.h"

/* A hash of the present unknowns, parameters, time and mesh, which tells whether any has been changed. */
guint64 brio_run_mark(const BrioRun *run);

/* Notes a misuse of `function` unless the Jacobian is of the present mesh, and has not been freed. */
bool brio_table_is_current(brio_discrete *table, const brio_jacobian *matrix, const char *function);

void brio_table_add_solving(brio_discrete *table);
