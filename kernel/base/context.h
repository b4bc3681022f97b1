/* What all parts of one problem share that is not the problem itself. */
#pragma once

#include "base/communicator.h"
#include "base/report.h"
#include "base/threads.h"

#include <signal.h>

typedef struct {
    BrioReport report;
    BrioCommunicator communicator;
    BrioThreads *threads;
    char *output_folder; /* NULL if no files are written */
    volatile sig_atomic_t stop_requested;

    bool (*watcher)(void *data); /* the program's, of each accepted state; or NULL */
    void *watcher_data;
    bool is_watching; /* the run is waiting for it */
} BrioContext;

/* Fails, on every rank, if any has been asked to stop. */
static inline bool brio_context_go_on(const BrioContext *context, GError **error)
{
    double stop = context->stop_requested;
    brio_communicator_max(&context->communicator, &stop, 1);
    if (stop != 0)
        g_set_error_literal(error, BRIO_ERROR, BRIO_ERROR_STOPPED, "stopped");
    return stop == 0;
}
