/* What happens to a state that a study accepts. */
#include "run/accepting.h"

#include "discrete/memory.h"
#include "discrete/values.h"
#include "run/checkpoint.h"
#include "run/folder.h"
#include "run/hooks.h"
#include "run/settings.h"
#include "run/studies.h"

#include <string.h>

/* A checkpoint is written at most this often, and takes at most this share of the time. */
static const double CHECKPOINT_SECONDS = 1;
static const double CHECKPOINT_SHARE = 0.02;

static void keep(BrioRun *run)
{
    const BrioDiscrete *discrete = run->discrete;
    BrioAccepted *accepted = &run->accepted;
    g_clear_pointer(&accepted->state, brio_state_unref);
    g_clear_pointer(&accepted->linearised, brio_state_unref);
    g_clear_pointer(&run->failed, brio_state_unref);
    accepted->state = brio_state_copy(discrete->state);
    accepted->linearised = discrete->newton->can_reuse ? g_rc_box_acquire(discrete->linearised) : NULL;
    accepted->study = run->study;
    accepted->is_finished = false;
    brio_settings_adopt(accepted);
    g_array_set_size(accepted->variables, 0);
    GHashTableIter variables;
    g_hash_table_iter_init(&variables, run->variables);
    for (gpointer name, number; g_hash_table_iter_next(&variables, &name, &number);)
        brio_numbers_set(accepted->variables, name, *(double *)number);
}

/* The command that resumes is meant to be the same each time, so a march that it changes may be a mistake. */
static void warn_of_mixture(const BrioRun *run)
{
    const BrioModel *model = run->discrete->model;
    BRIO_FOR_EACH (const char, change, run->accepted.changes)
        if (run->resumes && model->clock.section && !brio_change_is_in(change, model->clock.section))
            brio_warn_at(&model->context->report, change,
                         "this has changed since the checkpoint, so the new value holds only from t = %g. To "
                         "have it from the beginning, run without --resume.",
                         run->accepted.state->moment.time);
}

static bool record(BrioRun *run, GError **error)
{
    warn_of_mixture(run);
    return brio_folder_open(run, error) && brio_output_record(run->output, run->iterations, error);
}

/* Shows the state to the program, which may change it. */
static bool watch(const BrioRun *run, GError **error)
{
    BrioContext *context = run->discrete->model->context;
    if (!context->watcher || run->parent)
        return true;
    context->is_watching = true;
    if (!context->watcher(context->watcher_data))
        context->stop_requested = 1;
    context->is_watching = false;
    return brio_discrete_measure(run->discrete, error);
}

bool brio_run_keeps_mesh(BrioRun *run, GError **error)
{
    const double *is_due = brio_numbers_find(run->accepted.variables, BRIO_REMESHING_DUE);
    run->awaits_remeshing = run->remeshing && is_due && *is_due != 0;
    if (run->awaits_remeshing)
        g_set_error_literal(error, BRIO_ERROR, BRIO_ERROR_STOPPED, "stopped for a new mesh.");
    return !run->awaits_remeshing;
}

bool brio_run_accept(BrioRun *run, bool is_last, GError **error)
{
    BrioContext *context = run->discrete->model->context;
    const BrioCommunicator *ranks = &context->communicator;
    if (!brio_run_observe(run, error) || !brio_keep_memory(run->discrete, error) ||
        !brio_communicator_agree(ranks, record(run, error), error) || !watch(run, error))
        return false;
    run->iterations = 0;
    keep(run);
    if (is_last)
        return true;
    bool wants_mesh = false;
    if (run->remeshing && !brio_remeshing_is_due(run->remeshing, &wants_mesh, error))
        return false;
    if (wants_mesh)
        brio_numbers_set(run->accepted.variables, BRIO_REMESHING_DUE, 1);
    if (!brio_context_go_on(context, error))
        return false;
    const double began = brio_report_elapsed(&context->report);
    const bool is_due = began >= run->checkpoint_due && run->writes_checkpoints;
    if (!brio_communicator_agree(ranks, !is_due || brio_checkpoint_write(run, error), error))
        return false;
    const double ended = brio_report_elapsed(&context->report);
    if (is_due)
        run->checkpoint_due = ended + MAX(CHECKPOINT_SECONDS, (ended - began) / CHECKPOINT_SHARE);
    return brio_run_keeps_mesh(run, error);
}

bool brio_run_has_changed(brio_discrete *table, const char *key)
{
    const BrioRun *run = (BrioRun *)table;
    const BrioSection *section = brio_study_section(run->studies->pdata[run->accepted.study]);
    BRIO_FOR_EACH (const char, change, run->accepted.changes)
        if (!key || (brio_change_is_in(change, section) &&
                     !g_ascii_strcasecmp(change + strlen(section->title) + 1, key)))
            return true;
    return false;
}

bool brio_run_recall(const BrioRun *run, const char *name, double *number)
{
    const double *kept = brio_numbers_find(run->accepted.variables, name);
    if (!kept || run->accepted.study != run->study)
        return false;
    *number = *kept;
    return true;
}

void brio_run_reject(BrioRun *run)
{
    run->iterations = 0;
    GHashTableIter variables;
    g_hash_table_iter_init(&variables, run->variables);
    for (gpointer name, number; g_hash_table_iter_next(&variables, &name, &number);)
        brio_run_recall(run, name, number);
    brio_discrete_restore(run->discrete, run->accepted.state);
    run->discrete->is_measured = true;
}
