/* What happens to a state that a study accepts. */
#include "run/accepting.h"

#include "discrete/values.h"
#include "run/checkpoint.h"

/* A checkpoint is written at most this often, and takes at most this share of the time. */
static const double CHECKPOINT_SECONDS = 1;
static const double CHECKPOINT_SHARE = 0.02;

static void keep(BrioRun *run)
{
    const BrioDiscrete *discrete = run->discrete;
    BrioAccepted *accepted = &run->accepted;
    g_clear_pointer(&accepted->state, brio_state_unref);
    g_clear_pointer(&accepted->linearised, brio_state_unref);
    accepted->state = brio_state_copy(discrete->state);
    accepted->linearised = discrete->newton->can_reuse ? g_rc_box_acquire(discrete->linearised) : NULL;
    accepted->study = run->study;
    g_array_set_size(accepted->variables, 0);
    GHashTableIter variables;
    g_hash_table_iter_init(&variables, run->variables);
    for (gpointer name, number; g_hash_table_iter_next(&variables, &name, &number);)
        brio_numbers_set(accepted->variables, name, *(double *)number);
}

bool brio_run_accept(BrioRun *run, bool is_last, GError **error)
{
    BrioContext *context = run->discrete->model->context;
    const BrioCommunicator *ranks = &context->communicator;
    if (!brio_communicator_agree(ranks, brio_discrete_measure(run->discrete, error), error) ||
        !brio_communicator_agree(ranks, brio_output_record(run->output, run->iterations, error), error))
        return false;
    run->iterations = 0;
    keep(run);
    if (is_last)
        return true;
    if (!brio_context_go_on(context, error))
        return false;
    const double began = brio_report_elapsed(&context->report);
    const bool is_due = began >= run->checkpoint_due && brio_output_is_on(run->output);
    if (!brio_communicator_agree(ranks, !is_due || brio_checkpoint_write(run, error), error))
        return false;
    const double ended = brio_report_elapsed(&context->report);
    if (is_due)
        run->checkpoint_due = ended + MAX(CHECKPOINT_SECONDS, (ended - began) / CHECKPOINT_SHARE);
    return true;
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
