/* Holding an output folder, and clearing away what an earlier run has left in it. */
#include "run/folder.h"

#include "base/files.h"
#include "run/checkpoint.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static char *path_in(const BrioRun *run, const char *name)
{
    return g_build_filename(run->discrete->model->context->output_folder, name, NULL);
}

/* Locks an open file. On a file system that has no locks, nothing is ever taken. */
static bool is_taken(int file)
{
    return flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

/* NFS shows other machines the lock of a file but not that of a folder, so the trace is locked too. */
bool brio_folder_hold(BrioRun *run, GError **error)
{
    const BrioContext *context = run->discrete->model->context;
    const char *folder = context->output_folder;
    if (!folder || context->communicator.rank != 0)
        return true;
    if (g_mkdir_with_parents(folder, 0777) == 0)
        run->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (run->folder < 0)
        return brio_file_fail(folder, error);
    g_autofree char *path = path_in(run, BRIO_TRACE_FILE);
    const int trace = open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
    const bool is_in_use = is_taken(run->folder) || (trace >= 0 && is_taken(trace));
    if (trace >= 0)
        close(trace);
    return !is_in_use || brio_refuse(error, folder,
                                     "this folder is in use by another run. Wait for that to end, or choose "
                                     "another folder with --out.");
}

/* A run removes the summary before it writes anything else, so the one that is there is the last run's. */
static bool last_run_finished(const BrioRun *run)
{
    g_autofree char *path = path_in(run, BRIO_SUMMARY_FILE);
    g_autofree char *summary = NULL;
    return g_file_get_contents(path, &summary, NULL, NULL) && strstr(summary, "\"status\": \"solved\"");
}

static bool remove_file(const BrioRun *run, const char *name, GError **error)
{
    g_autofree char *path = path_in(run, name);
    return unlink(path) == 0 || errno == ENOENT || brio_file_fail(path, error);
}

/* Renames the checkpoint and the trace, with the first number that is free. */
static bool set_aside(const BrioRun *run, const char *checkpoint, GError **error)
{
    const BrioContext *context = run->discrete->model->context;
    for (int number = 1;; number++) {
        g_autofree char *name = g_strdup_printf("checkpoint-kept-%d.brio", number);
        g_autofree char *trace_name = g_strdup_printf("trace-kept-%d.csv", number);
        g_autofree char *kept = path_in(run, name);
        if (g_file_test(kept, G_FILE_TEST_EXISTS))
            continue;
        if (rename(checkpoint, kept) != 0)
            return brio_file_fail(kept, error);
        (void)renameat(run->folder, BRIO_TRACE_FILE, run->folder, trace_name); /* the checkpoint has it too */
        brio_warn_at(&run->discrete->model->context->report, context->output_folder,
                     "the checkpoint of an %s run is kept as %s. To go on with that run, add --restart %s",
                     run->spares_checkpoint ? "earlier" : "unfinished", name, kept);
        return true;
    }
}

static bool clear(BrioRun *run, GError **error)
{
    g_autofree char *checkpoint = path_in(run, BRIO_CHECKPOINT_FILE);
    g_autofree char *found = realpath(checkpoint, NULL);
    if (found && g_strcmp0(found, run->checkpoint_source) == 0) {
        run->writes_checkpoints = true; /* or it would fall behind the trace */
    } else if (found) {
        const bool is_spent = last_run_finished(run) && !run->spares_checkpoint;
        if (!(is_spent ? remove_file(run, BRIO_CHECKPOINT_FILE, error) : set_aside(run, checkpoint, error)))
            return false;
    }
    return remove_file(run, BRIO_SUMMARY_FILE, error);
}

bool brio_folder_open(BrioRun *run, GError **error)
{
    if (run->folder < 0 || run->output->trace_file)
        return true;
    if (!clear(run, error) || !brio_output_open(run->output, error))
        return false;
    (void)is_taken(fileno(run->output->trace_file));
    return true;
}

void brio_folder_release(BrioRun *run)
{
    if (run->output->trace_file)
        (void)fclose(g_steal_pointer(&run->output->trace_file));
    if (run->folder >= 0)
        close(run->folder);
    run->folder = -1;
}
