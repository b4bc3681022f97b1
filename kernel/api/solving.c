/* The C API: checking and solving a problem, and reading its values. */
#include "api/problem.h"

#include "discrete/jacobian-check.h"
#include "discrete/operators.h"
#include "discrete/values.h"
#include "evaluate/quantities.h"
#include "run/checkpoint.h"
#include "run/solving.h"
#include "run/succession.h"

static const double JACOBIAN_TOLERANCE = 1e-5;

/* Finds the input that only a residual shows to be wrong. Numbers that fail here may be sound in a step. */
static bool try_residual(BrioDiscrete *discrete, GError **error)
{
    g_autoptr(BrioState) before = brio_state_copy(discrete->state);
    if (!brio_discrete_residual(discrete, NULL, error) && (*error)->code == BRIO_ERROR_SOLVE)
        g_clear_error(error);
    brio_discrete_restore(discrete, before);
    return !*error;
}

brio_result brio_problem_check(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_prepare(problem, &call.error) && try_residual(problem->run->discrete, &call.error))
        brio_discrete_measure(problem->run->discrete, &call.error);
    return brio_call_end(&call);
}

brio_result brio_problem_check_jacobian(brio_problem *problem, double *difference)
{
    BrioCall call = brio_call_begin(problem);
    g_autoptr(GString) table = g_string_new(NULL);
    *difference = NAN;
    if (brio_problem_prepare(problem, &call.error)) {
        BrioDiscrete *discrete = problem->run->discrete;
        g_autoptr(BrioState) before = brio_state_copy(discrete->state);
        const bool checked = brio_check_jacobian(discrete, table, difference, &call.error);
        brio_discrete_restore(discrete, before);
        if (checked && !(*difference <= JACOBIAN_TOLERANCE))
            brio_give_up(
                &call.error,
                "the Jacobian disagrees with finite differences:\n%sRun \"brio verify\" on the plugins "
                "of those equations.",
                table->str);
    }
    const brio_result result = brio_call_end(&call);
    if (result == BRIO_SUCCESS)
        problem->message = g_strdup(table->str);
    return result;
}

/* Makes sure that there is a run which nothing has changed yet. */
static bool prepare_afresh(brio_problem *problem, GError **error)
{
    if (!brio_problem_is_idle(problem, error))
        return false;
    g_clear_pointer(&problem->guess, g_variant_unref);
    if (!problem->is_untouched)
        g_clear_pointer(&problem->run, brio_run_free);
    return brio_problem_prepare(problem, error);
}

brio_result brio_problem_reset(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    prepare_afresh(problem, &call.error);
    return brio_call_end(&call);
}

/* A run that has remeshed goes on with the checkpoint's cells. If that cannot be read, the next step says
 * why. */
static bool take_cells(brio_problem *problem, const char *checkpoint, GError **error)
{
    g_autoptr(GVariant) state = NULL;
    g_autoptr(GVariant) extras = NULL;
    g_autoptr(GVariant) cells =
        brio_checkpoint_peek(checkpoint, &state, &extras, NULL) ? brio_checkpoint_cells(extras) : NULL;
    if (!cells)
        return true;
    BrioRun *run = brio_run_on(problem->run, brio_run_new, cells, error);
    brio_run_free(problem->run);
    problem->run = run;
    return run != NULL;
}

static bool restart(brio_problem *problem, const char *checkpoint, GError **error)
{
    if (!prepare_afresh(problem, error))
        return false;
    if (!brio_communicator_agree(&problem->context.communicator,
                                 take_cells(problem, checkpoint, error) &&
                                     brio_checkpoint_read(problem->run, checkpoint, error),
                                 error))
        g_clear_pointer(&problem->run, brio_run_free);
    return problem->run != NULL;
}

brio_result brio_problem_restart(brio_problem *problem, const char *checkpoint)
{
    BrioCall call = brio_call_begin(problem);
    restart(problem, checkpoint, &call.error);
    return brio_call_end(&call);
}

static bool resume(brio_problem *problem, const char *first, GError **error)
{
    const BrioContext *context = &problem->context;
    if (!context->output_folder)
        return brio_refuse(error, NULL, "there is no folder to resume from. Call brio_problem_set_output().");
    g_autofree char *own = g_build_filename(context->output_folder, BRIO_CHECKPOINT_FILE, NULL);
    double exists = g_file_test(own, G_FILE_TEST_EXISTS);
    brio_communicator_max(&context->communicator, &exists, 1);
    const char *checkpoint = exists != 0 ? own : first;
    return checkpoint ? restart(problem, checkpoint, error) : prepare_afresh(problem, error);
}

brio_result brio_problem_resume(brio_problem *problem, const char *first)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_join(problem, &call.error) && resume(problem, first, &call.error)) {
        problem->run->resumes = true;
        problem->run->writes_checkpoints = true;
    }
    return brio_call_end(&call);
}

static bool check_points(const BrioDiscrete *discrete, GError **error)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    return brio_quantities_check_points(&evaluation, error);
}

static bool finish(brio_problem *problem, GError **error)
{
    if (!problem->run->accepted.state && !check_points(problem->run->discrete, error))
        return false;
    problem->is_untouched = false;
    bool is_finished = brio_run_finish(problem->run, error);
    while (problem->run->successor) {
        BrioRun *old = problem->run;
        problem->run = old->successor;
        brio_run_free(old);
        is_finished = brio_run_finish(problem->run, error);
    }
    return is_finished;
}

/* Replaces an outdated run by one from the beginning. The user has not asked to lose the checkpoint. */
static bool start_again(brio_problem *problem, GError **error)
{
    const bool resumes = problem->run->resumes;
    if (!prepare_afresh(problem, error))
        return false;
    problem->run->resumes = resumes;
    problem->run->writes_checkpoints |= resumes;
    problem->run->spares_checkpoint = true;
    return finish(problem, error);
}

brio_result brio_problem_run(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    if (prepare_afresh(problem, &call.error) && finish(problem, &call.error) && problem->run->is_outdated)
        start_again(problem, &call.error);
    return brio_call_end(&call);
}

static bool solve(BrioDiscrete *discrete, GError **error)
{
    if (discrete->model->clock.section)
        return brio_refuse(error, NULL, "this problem has %s. Use brio_problem_run().",
                           discrete->model->clock.section->title);
    g_autoptr(BrioState) before = brio_state_copy(discrete->state);
    if (brio_discrete_solve(discrete, NULL, error))
        return brio_discrete_measure(discrete, error);
    brio_discrete_restore(discrete, before);
    if ((*error)->code == BRIO_ERROR_SOLVE)
        g_prefix_error(error, "Newton failed: ");
    return false;
}

brio_result brio_problem_solve(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_is_idle(problem, &call.error) && brio_problem_prepare(problem, &call.error) &&
        solve(problem->run->discrete, &call.error)) {
        problem->is_untouched = false;
        problem->run->solved_mark = brio_run_mark(problem->run);
    }
    return brio_call_end(&call);
}

bool brio_problem_is_solved(const brio_problem *problem)
{
    return problem->run && problem->run->solved_mark == brio_run_mark(problem->run);
}

brio_result brio_problem_adapt(brio_problem *problem, bool *changed)
{
    BrioCall call = brio_call_begin(problem);
    bool has_changed = false;
    if (brio_problem_is_idle(problem, &call.error) && brio_problem_prepare(problem, &call.error) &&
        brio_discrete_adapt(problem->run->discrete, &has_changed, &call.error))
        problem->is_untouched &= !has_changed;
    if (changed)
        *changed = has_changed;
    return brio_call_end(&call);
}

brio_discrete *brio_problem_discrete(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_prepare(problem, &call.error)) {
        problem->is_untouched = false;
        g_clear_error(&problem->run->misuse);
    }
    return brio_call_end(&call) == BRIO_SUCCESS ? &problem->run->table : NULL;
}

brio_result brio_problem_value_at(brio_problem *problem, const char *formula, const double *point, int count,
                                  double *values)
{
    BrioCall call = brio_call_begin(problem);
    g_autofree char *text = g_utf8_make_valid(formula, -1);
    if (!brio_problem_prepare(problem, &call.error))
        return brio_call_end(&call);
    const double *result = brio_numbers_find(problem->run->discrete->reader->results, text);
    if (result && count == 1)
        *values = *result;
    else if (!brio_discrete_value(problem->run->discrete, text, point, count, values, &call.error))
        brio_blame(&call.error, formula, NULL);
    return brio_call_end(&call);
}

brio_result brio_problem_value(brio_problem *problem, const char *formula, double *value)
{
    return brio_problem_value_at(problem, formula, NULL, 1, value);
}

const char *brio_problem_result_name(const brio_problem *problem, int index)
{
    return problem->run ? brio_output_result_name(problem->run->output, index) : NULL;
}

long long brio_problem_unknown_count(const brio_problem *problem)
{
    return problem->run ? problem->run->discrete->state->layout->unknown_count : 0;
}

long long brio_problem_cell_count(const brio_problem *problem)
{
    return problem->run ? brio_layout_cell_count(problem->run->discrete->state->layout) : 0;
}

const char *brio_problem_profile(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    char *table = brio_report_profile(&problem->context.report);
    brio_call_end(&call);
    return problem->message = table;
}
