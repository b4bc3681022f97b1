/* Calling the functions of a run's studies. */
#pragma once

#include "run/run.h"
#include "run/studies.h"

/* The error for a study's result, if it is a failure. */
bool brio_study_check(BrioRun *run, const BrioStudy *study, brio_result result, GError **error);

/* Lets each study that observes states see the present one, which is measured first and is put back after. */
bool brio_run_observe(BrioRun *run, GError **error);

/* Runs a study that is not the file's from the present state, a solution, and puts that back. It may declare
 * only what has been declared. Its results have the prefix "aside_". */
bool brio_run_aside(BrioRun *run, const BrioSection *section, GError **error);
