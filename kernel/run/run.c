/* Setting a run up, going through its studies, and ending it. */
#include "run/run.h"

#include "discrete/values.h"
#include "read/doubts.h"
#include "run/accepting.h"
#include "run/checkpoint.h"
#include "run/donors.h"
#include "run/factors.h"
#include "run/folder.h"
#include "run/hooks.h"
#include "run/settings.h"
#include "run/solving.h"
#include "run/studies.h"
#include "run/succession.h"
#include "run/vectors.h"

static bool read_all(BrioRun *run, const brio_variant *variant, GError **error)
{
    run->studies = brio_studies_declare(run->discrete, error);
    if (!run->studies)
        return false;
    if (variant)
        run->discrete->model->variant = *variant;
    run->takes_steps = ((BrioStudy *)run->studies->pdata[0])->declaration.takes_steps;
    run->discrete->shares_factors = run->studies->len > 1;
    if (!brio_discrete_read(run->discrete, run->takes_steps, error))
        return false;
    run->remeshing = variant ? NULL : brio_remeshing_read(run->discrete, error);
    if (*error)
        return false;
    run->output = brio_output_new(run->discrete, run->takes_steps, error);
    if (!run->output)
        return false;
    if (run->remeshing)
        brio_numbers_set(run->output->summary_numbers, "remeshings", run->remeshing->abi.remeshings);
    run->writes_checkpoints = brio_output_is_on(run->output);
    return brio_studies_start(run->studies, run->output, error) &&
           brio_discrete_complete(run->discrete, error);
}

BrioRun *brio_run_new(brio_discrete table, const BrioDocument *document, BrioContext *context,
                      const brio_variant *variant, GError **error)
{
    BRIO_TIMED(&context->report, BRIO_PHASE_INPUT);
    g_autoptr(BrioRun) run = g_new0(BrioRun, 1);
    run->table = table;
    run->folder = -1;
    run->accepted.variables = brio_numbers_new();
    run->accepted.changes = g_ptr_array_new_with_free_func(g_free);
    run->variables = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    run->vectors = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)brio_handle_free, NULL);
    run->factors = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)brio_factors_free, NULL);
    run->snapshots = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)brio_state_unref, NULL);
    run->variants = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)brio_run_free, NULL);
    run->donors = g_ptr_array_new_with_free_func(g_free);
    run->gathered = g_ptr_array_new_with_free_func(g_free);
    run->matrices = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)brio_matrix_unref, NULL);
    run->discrete = brio_discrete_new(document, context, error);
    if (!run->discrete || !brio_donors_open(run, brio_run_new, error))
        return NULL;
    const bool is_read = read_all(run, variant, error);
    if (!variant)
        brio_warn_of_doubts(run->discrete->reader, is_read);
    return is_read ? g_steal_pointer(&run) : NULL;
}

void brio_run_free(BrioRun *run)
{
    g_clear_pointer(&run->studies, g_ptr_array_unref);
    g_clear_pointer(&run->accepted.state, brio_state_unref);
    g_clear_pointer(&run->accepted.linearised, brio_state_unref);
    g_clear_pointer(&run->failed, brio_state_unref);
    g_array_unref(run->accepted.variables);
    g_clear_pointer(&run->accepted.origin, g_variant_unref);
    g_ptr_array_unref(run->accepted.changes);
    g_free(run->checkpoint_source);
    g_hash_table_unref(run->variables);
    g_hash_table_unref(run->vectors);
    g_hash_table_unref(run->matrices);
    g_hash_table_unref(run->factors);
    g_hash_table_unref(run->snapshots);
    g_hash_table_unref(run->variants);
    g_ptr_array_unref(run->donors);
    g_ptr_array_unref(run->gathered);
    g_clear_error(&run->failure);
    g_clear_error(&run->misuse);
    g_clear_pointer(&run->remeshing, brio_remeshing_free);
    g_clear_pointer(&run->output, brio_output_free);
    g_clear_pointer(&run->discrete, brio_discrete_free);
    g_free(run);
}

static bool run_study(BrioRun *run, const BrioStudy *study, GError **error)
{
    const BrioInstance *instance = study->instance;
    g_clear_error(&run->failure);
    const brio_result result = ((const brio_study *)instance->functions)->run(instance->self, &run->table);
    g_hash_table_remove_all(run->variables);
    /* The next study and the results begin from the same state, whether or not there is a restart. */
    if (run->accepted.state)
        brio_run_reject(run);
    return brio_study_check(run, study, result, error);
}

/* A change that the studies before the checkpoint's would have felt, or NULL. A refined run is compared with
 * variants, which feel each change from their beginning. */
static const char *find_earlier_change(const BrioRun *run)
{
    const BrioSection *own = brio_study_section(run->studies->pdata[run->accepted.study]);
    const bool has_earlier = run->accepted.study > 0 || run->discrete->model->variant.refinement > 0;
    BRIO_FOR_EACH (const char, change, run->accepted.changes)
        if (has_earlier && !brio_change_is_in(change, own))
            return change;
    return NULL;
}

/* Deals with a change, or NULL, after which nothing is left to solve. */
static void meet_unsolved(BrioRun *run, const char *change, bool starts_again)
{
    BrioReport *report = &run->discrete->model->context->report;
    run->is_outdated = change && starts_again;
    if (run->is_outdated)
        brio_warn_at(report, change,
                     "this has changed, and the checkpoint is past all that it bears on. So the problem is "
                     "solved again from the beginning.");
    else if (change)
        brio_warn_at(
            report, change,
            "this has changed, but nothing is left to solve, so the results are the checkpoint's. To "
            "solve again, run without the checkpoint.");
}

bool brio_run_studies(BrioRun *run, GError **error)
{
    meet_unsolved(run, find_earlier_change(run), true);
    run->study = run->accepted.study;
    if (!brio_item_or_null(run->accepted.changes, 0) && !brio_run_keeps_mesh(run, error))
        return false;
    const int layout_count = run->discrete->layout_count;
    BRIO_FOR_EACH (const BrioStudy, study, run->studies) {
        const brio_study *plugin = study->instance->functions;
        if (plugin->begin && !run->is_outdated &&
            !brio_study_check(run, study, plugin->begin(study->instance->self, &run->table), error))
            return false;
    }
    if (run->accepted.origin && run->discrete->layout_count != layout_count)
        meet_unsolved(run, "the mesh", true);
    for (; run->study < run->studies->len && !run->is_outdated; run->study++) {
        if (!run_study(run, run->studies->pdata[run->study], error))
            return false;
        meet_unsolved(run, brio_item_or_null(run->accepted.changes, 0), run->accepted.is_finished);
    }
    run->accepted.is_finished = true;
    brio_settings_adopt(&run->accepted);
    return true;
}

/* Writes what is due at the end, whether or not the run has reached it. */
static bool wind_up(BrioRun *run, const GError *cause, GError **error)
{
    const bool was_stopped = g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_STOPPED);
    const bool is_refused = run->accepted.origin && g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_INPUT);
    const bool can_write =
        !g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_OUTPUT) && !is_refused && !run->is_outdated;
    if (can_write && !brio_folder_open(run, error))
        return false;
    if (run->accepted.state && can_write && (was_stopped || run->writes_checkpoints) &&
        !brio_checkpoint_write(run, error))
        return false;
    const char *status = was_stopped ? "stopped" : "failed";
    return !can_write || brio_output_close(run->output, run->accepted.state && !was_stopped,
                                           cause ? status : "solved", error);
}

static GError *explain_stop(const BrioRun *run)
{
    const char *folder = run->discrete->model->context->output_folder;
    if (!run->accepted.state || !folder)
        return g_error_new(BRIO_ERROR, BRIO_ERROR_STOPPED, "stopped, with no solved state to keep.");
    if (run->resumes)
        return g_error_new(BRIO_ERROR, BRIO_ERROR_STOPPED, "stopped. To go on, run it again with --resume.");
    return g_error_new(BRIO_ERROR, BRIO_ERROR_STOPPED,
                       "stopped. To go on, add --restart %s/" BRIO_CHECKPOINT_FILE, folder);
}

/* A restart leaves the folder as it is until it has something to write, since its study may refuse it. */
static bool take_folder(BrioRun *run, GError **error)
{
    return brio_folder_hold(run, error) && (run->accepted.origin || brio_folder_open(run, error));
}

bool brio_run_finish(BrioRun *run, GError **error)
{
    BrioContext *context = run->discrete->model->context;
    g_autoptr(GError) cause = NULL;
    g_autoptr(GError) later = NULL;
    if (brio_communicator_agree(&context->communicator, take_folder(run, &cause), &cause)) {
        brio_run_studies(run, &cause);
        if (run->awaits_remeshing && g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_STOPPED)) {
            g_clear_error(&cause);
            if (!brio_run_remesh(run, brio_run_new, &cause))
                g_clear_pointer(&run->successor, brio_run_free);
        }
        if (!run->successor)
            brio_communicator_agree(&context->communicator, wind_up(run, cause, &later), &later);
    }
    brio_folder_release(run);
    brio_report_clear(&context->report);
    run->solved_mark = cause ? 0 : brio_run_mark(run);
    if (g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_STOPPED)) {
        g_clear_error(&cause);
        cause = later ? NULL : explain_stop(run);
    }
    if (!cause && !later)
        return true;
    g_propagate_error(error, cause ? g_steal_pointer(&cause) : g_steal_pointer(&later));
    return false;
}
