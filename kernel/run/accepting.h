/* Accepting a state, and going back to it. */
#pragma once

#include "run/run.h"

/* Measures the present state, records it and keeps it. Unless it is the last, this writes a checkpoint if
 * one is due, and fails if the run has been asked to stop. */
bool brio_run_accept(BrioRun *run, bool is_last, GError **error);

/* A variable of the accepted state, so that a restart too makes the new mesh that it calls for. */
#define BRIO_REMESHING_DUE "remeshing-due"

/* If the mesh is to be made anew, it stops the study as a user would. */
bool brio_run_keeps_mesh(BrioRun *run, GError **error);

/* There must be an accepted state. */
void brio_run_reject(BrioRun *run);

/* The table's `has_changed`. */
bool brio_run_has_changed(brio_discrete *table, const char *key);

/* Sets a number of the running study to its accepted value. Returns whether it has one. */
bool brio_run_recall(const BrioRun *run, const char *name, double *number);
