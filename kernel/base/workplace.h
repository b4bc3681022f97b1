/* What all parts of one problem share that is not the problem itself. */
#ifndef BRIO_BASE_WORKPLACE_H
#define BRIO_BASE_WORKPLACE_H

#include "base/report.h"
#include "base/team.h"
#include "base/threads.h"

#include <signal.h>

typedef struct {
    BrioReport report;
    BrioTeam team;
    BrioThreads *threads;
    char *output_folder; /* NULL if no files are written */
    volatile sig_atomic_t stop_requested;
} BrioWorkplace;

/* Fails, on every rank, if any has been asked to stop. */
static inline bool brio_workplace_go_on(const BrioWorkplace *workplace, GError **error)
{
    double stop = workplace->stop_requested;
    brio_team_max(&workplace->team, &stop, 1);
    if (stop != 0)
        g_set_error_literal(error, BRIO_ERROR, BRIO_ERROR_STOPPED, "stopped");
    return stop == 0;
}

#endif
