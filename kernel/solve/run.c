/* What every kind of run does: setting up, accepting a state, and ending. And the steady solve. */
#include "solve/run.h"

#include "solve/continuation.h"

/* A checkpoint is written at most this often, and takes at most this share of the time. */
static const double CHECKPOINT_SECONDS = 1;
static const double CHECKPOINT_SHARE = 0.02;

static bool read_all(BrioRun *run, GError **error)
{
    BrioModel *model = run->model;
    const BrioSection *continuation = brio_document_find(model->document, "continuation", NULL);
    if (!(run->system = brio_system_read(model, error)) || !(run->newton = brio_newton_new(model, error)) ||
        !(run->adapter = brio_adapter_new(model, error)) || !(run->output = brio_output_new(model, error)))
        return false;
    if (model->fields->len == 2 * model->meshes->len)
        return brio_refuse(error, model->document->path,
                           "there is nothing to solve. A problem has a [mesh], a [field] and an [equation].");
    if (continuation && model->clock->options)
        return brio_refuse(error, continuation->place,
                           "a problem has [time] or [continuation], not both. Remove one.");
    if (continuation && !(run->continuation = brio_continuation_new(model, continuation, error)))
        return false;
    if (continuation)
        brio_output_follow(run->output, run->continuation->parameter, run->continuation->plotted);
    return brio_model_choose_steppers(model, error) && brio_model_forms(model, error);
}

BrioRun *brio_run_new(const BrioDocument *document, BrioWorkplace *workplace, GError **error)
{
    BRIO_TIMED(&workplace->report, BRIO_PHASE_INPUT);
    g_autoptr(BrioRun) run = g_new0(BrioRun, 1);
    g_autoptr(GPtrArray) varied = brio_continuation_parameters(document);
    if (!(run->model = brio_model_new(document, workplace, varied, error)) || !read_all(run, error) ||
        !brio_system_complete(run->system, error))
        return NULL;
    const BrioOptions *time = run->model->clock->options;
    run->progress.next_step = time ? brio_options_number(time, "step") : 0;
    return brio_system_start(run->system, run->progress.next_step, error) ? g_steal_pointer(&run) : NULL;
}

void brio_run_free(BrioRun *run)
{
    if (!run)
        return;
    brio_snapshot_unref(run->accepted);
    brio_snapshot_unref(run->accepted_jacobian);
    brio_continuation_free(run->continuation);
    brio_output_free(run->output);
    brio_adapter_free(run->adapter);
    brio_newton_free(run->newton);
    g_clear_pointer(&run->system, brio_system_unref);
    brio_model_free(run->model);
    g_free(run);
}

bool brio_run_solve(BrioRun *run, const BrioBorder *border, GError **error)
{
    const bool solved = brio_newton_solve(run->newton, run->system, border, error);
    run->iterations = MAX(run->iterations, run->newton->iterations);
    return solved;
}

bool brio_run_accept(BrioRun *run, GError **error)
{
    BrioWorkplace *workplace = run->model->host.workplace;
    if (!brio_team_agree(&workplace->team, brio_system_measure(run->system, error), error) ||
        !brio_team_agree(&workplace->team,
                         brio_output_record(run->output, run->system, run->iterations, error), error))
        return false;
    run->iterations = 0;
    brio_snapshot_unref(run->accepted);
    run->accepted = brio_snapshot_new(run->system);
    brio_snapshot_unref(run->accepted_jacobian);
    run->accepted_jacobian = run->newton->linearised ? brio_snapshot_ref(run->newton->linearised) : NULL;

    if (run->progress.is_finished == 0 && !brio_workplace_go_on(workplace, error))
        return false;
    const double began = brio_report_elapsed(&workplace->report);
    const bool is_due =
        began >= run->checkpoint_due && run->progress.is_finished == 0 && brio_output_is_on(run->output);
    if (!brio_team_agree(&workplace->team, !is_due || brio_checkpoint_write(run, error), error))
        return false;
    const double ended = brio_report_elapsed(&workplace->report);
    if (is_due)
        run->checkpoint_due = ended + MAX(CHECKPOINT_SECONDS, (ended - began) / CHECKPOINT_SHARE);
    return true;
}

bool brio_run_retreat(BrioRun *run, GError **error)
{
    run->iterations = 0;
    brio_newton_forget(run->newton);
    return brio_snapshot_restore(run->accepted, &run->system, error);
}

static bool settle(BrioRun *run, GError **error)
{
    BrioReport *report = &run->model->host.workplace->report;
    while (!run->accepted || run->progress.steps_taken < run->adapter->steps) {
        bool changed = true;
        if (run->accepted && !brio_adapt(run->adapter, &run->system, &changed, error))
            return false;
        if (!changed)
            break;
        if (!brio_run_solve(run, NULL, error)) {
            if ((*error)->code == BRIO_ERROR_SOLVE)
                g_prefix_error(error, "Newton failed: ");
            return false;
        }
        run->progress.steps_taken += run->accepted != NULL;
        run->progress.is_finished = run->progress.steps_taken >= run->adapter->steps;
        brio_report_line(report, "%d cells, %d unknowns: solved in %d Newton step%s",
                         brio_system_cell_count(run->system), run->system->store.free_count, run->iterations,
                         run->iterations == 1 ? "" : "s");
        if (!brio_run_accept(run, error))
            return false;
    }
    return true;
}

/* Writes what is due at the end, whether or not the run has reached it. */
static bool wind_up(BrioRun *run, const GError *cause, GError **error)
{
    const bool was_stopped = g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_STOPPED);
    const bool can_write = !g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_OUTPUT);
    const BrioOutcome outcome = {cause ? (was_stopped ? "stopped" : "failed") : "solved",
                                 run->newton->jacobian_count, run->newton->linear->most_iterations,
                                 run->progress.fold_count > 0 ? run->progress.last_fold : NAN};
    if (run->accepted && can_write && (was_stopped || brio_output_is_on(run->output)) &&
        !brio_checkpoint_write(run, error))
        return false;
    if (cause && run->accepted && !brio_run_retreat(run, error))
        return false;
    return !can_write ||
           brio_output_close(run->output, run->system, run->accepted && !was_stopped, &outcome, error);
}

bool brio_run_finish(BrioRun *run, GError **error)
{
    BrioWorkplace *workplace = run->model->host.workplace;
    g_autoptr(GError) cause = NULL;
    if (brio_team_agree(&workplace->team, brio_output_open(run->output, &cause), &cause))
        (run->continuation            ? brio_run_follow
         : run->model->clock->options ? brio_run_march
                                      : settle)(run, &cause);

    g_autoptr(GError) later = NULL;
    brio_team_agree(&workplace->team, wind_up(run, cause, &later), &later);
    brio_report_clear(&workplace->report);
    if (g_error_matches(cause, BRIO_ERROR, BRIO_ERROR_STOPPED)) {
        g_clear_error(&cause);
        if (!later && run->accepted && workplace->output_folder)
            g_set_error(&cause, BRIO_ERROR, BRIO_ERROR_STOPPED,
                        "stopped. To go on, add --restart %s/" BRIO_CHECKPOINT_FILE,
                        workplace->output_folder);
        else if (!later)
            g_set_error(&cause, BRIO_ERROR, BRIO_ERROR_STOPPED, "stopped, with no solved state to keep.");
    }
    if (!cause && !later)
        return true;
    g_propagate_error(error, cause ? g_steal_pointer(&cause) : g_steal_pointer(&later));
    return false;
}
