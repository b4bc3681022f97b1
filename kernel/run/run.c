/* Setting a run up, going through its studies, and ending it. */
#include "run/run.h"

#include "discrete/values.h"
#include "read/doubts.h"
#include "run/accepting.h"
#include "run/checkpoint.h"
#include "run/studies.h"
#include "run/table.h"
#include "run/vectors.h"

static bool read_all(BrioRun *run, GError **error)
{
    run->studies = brio_studies_declare(run->discrete, error);
    if (!run->studies)
        return false;
    run->takes_steps = ((BrioStudy *)run->studies->pdata[0])->declaration.takes_steps;
    if (!brio_discrete_read(run->discrete, run->takes_steps, error))
        return false;
    run->output = brio_output_new(run->discrete, run->takes_steps, error);
    if (!run->output)
        return false;
    BRIO_FOR_EACH (BrioStudy, study, run->studies)
        if (!brio_study_start(study, run->output, error))
            return false;
    return brio_discrete_complete(run->discrete, error);
}

BrioRun *brio_run_new(const BrioDocument *document, BrioContext *context, GError **error)
{
    BRIO_TIMED(&context->report, BRIO_PHASE_INPUT);
    g_autoptr(BrioRun) run = g_new0(BrioRun, 1);
    run->table = brio_discrete_table();
    run->accepted.variables = brio_numbers_new();
    run->variables = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    run->vectors = g_ptr_array_new_with_free_func((GDestroyNotify)brio_handle_free);
    run->matrices = g_ptr_array_new_with_free_func((GDestroyNotify)brio_matrix_unref);
    run->discrete = brio_discrete_new(document, context, error);
    if (!run->discrete)
        return NULL;
    const bool is_read = read_all(run, error);
    brio_warn_of_doubts(run->discrete->reader, is_read);
    return is_read ? g_steal_pointer(&run) : NULL;
}

void brio_run_free(BrioRun *run)
{
    g_clear_pointer(&run->studies, g_ptr_array_unref);
    g_clear_pointer(&run->accepted.state, brio_state_unref);
    g_clear_pointer(&run->accepted.linearised, brio_state_unref);
    g_array_unref(run->accepted.variables);
    g_hash_table_unref(run->variables);
    g_ptr_array_unref(run->vectors);
    g_ptr_array_unref(run->matrices);
    g_clear_error(&run->failure);
    g_clear_pointer(&run->output, brio_output_free);
    g_clear_pointer(&run->discrete, brio_discrete_free);
    g_free(run);
}

static bool run_study(BrioRun *run, BrioInstance *instance, GError **error)
{
    g_clear_error(&run->failure);
    const brio_result result = ((const brio_study *)instance->functions)->run(instance->self, &run->table);
    g_hash_table_remove_all(run->variables);
    if (result == BRIO_SUCCESS)
        return true;
    if (instance->failure || !run->failure)
        return brio_instance_check(instance, BRIO_FAILED,
                                   result == BRIO_BAD_INPUT ? BRIO_ERROR_INPUT : BRIO_ERROR_SOLVE, error);
    g_propagate_error(error, g_steal_pointer(&run->failure));
    return brio_options_blame(instance->options, NULL, error);
}

static bool run_studies(BrioRun *run, GError **error)
{
    const BrioCommunicator *communicator = &run->discrete->model->context->communicator;
    if (!brio_communicator_agree(communicator, brio_output_open(run->output, error), error))
        return false;
    for (run->study = run->accepted.study; run->study < run->studies->len; run->study++)
        if (!run_study(run, ((BrioStudy *)run->studies->pdata[run->study])->instance, error))
            return false;
    return true;
}

/* Writes what is due at the end, whether or not the run has reached it. */
static bool wind_up(BrioRun *run, const GError *cause, GError **error)
{
    const bool was_stopped = g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_STOPPED);
    const bool can_write = !g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_OUTPUT);
    if (run->accepted.state && can_write && (was_stopped || brio_output_is_on(run->output)) &&
        !brio_checkpoint_write(run, error))
        return false;
    /* A study may have left the state anywhere, but the results are those of the one that it accepted. */
    if (run->accepted.state && (cause || !run->discrete->is_measured))
        brio_run_reject(run);
    const char *status = was_stopped ? "stopped" : "failed";
    return !can_write || brio_output_close(run->output, run->accepted.state && !was_stopped,
                                           cause ? status : "solved", error);
}

bool brio_run_finish(BrioRun *run, GError **error)
{
    BrioContext *context = run->discrete->model->context;
    g_autoptr(GError) cause = NULL;
    g_autoptr(GError) later = NULL;
    run_studies(run, &cause);
    brio_communicator_agree(&context->communicator, wind_up(run, cause, &later), &later);
    brio_report_clear(&context->report);
    if (g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_STOPPED)) {
        g_clear_error(&cause);
        if (!later && run->accepted.state && context->output_folder)
            g_set_error(&cause, BRIO_ERROR, BRIO_ERROR_STOPPED,
                        "stopped. To go on, add --restart %s/" BRIO_CHECKPOINT_FILE, context->output_folder);
        else if (!later)
            g_set_error(&cause, BRIO_ERROR, BRIO_ERROR_STOPPED, "stopped, with no solved state to keep.");
    }
    if (!cause && !later)
        return true;
    g_propagate_error(error, cause ? g_steal_pointer(&cause) : g_steal_pointer(&later));
    return false;
}
