/* The C API: checking and solving a problem, and reading its values. */
#include "api/problem.h"

#include "model/domain.h"
#include "model/scope.h"
#include "system/probe.h"

static const double JACOBIAN_TOLERANCE = 1e-5;

/* Finds the input that only a residual shows to be wrong. Numbers that fail here may be sound in a step. */
static bool try_residual(BrioSystem *system, GError **error)
{
    g_autoptr(BrioSnapshot) before = brio_snapshot_new(system);
    g_autofree double *residual = g_new(double, system->store.free_count + 1);
    if (!brio_assemble_residual(system, residual, error) && (*error)->code != BRIO_ERROR_SOLVE)
        return false;
    g_clear_error(error);
    return brio_snapshot_restore(before, &system, error);
}

brio_result brio_problem_check(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_prepare(problem, &call.error) && try_residual(problem->run->system, &call.error))
        brio_system_measure(problem->run->system, &call.error);
    return brio_call_end(&call);
}

brio_result brio_problem_check_jacobian(brio_problem *problem, double *difference)
{
    BrioCall call = brio_call_begin(problem);
    g_autoptr(GString) table = g_string_new(NULL);
    *difference = NAN;
    if (brio_problem_prepare(problem, &call.error)) {
        g_autoptr(BrioSnapshot) before = brio_snapshot_new(problem->run->system);
        const bool checked = brio_run_check_jacobian(problem->run, table, difference, &call.error);
        brio_newton_forget(problem->run->newton);
        g_autoptr(GError) ignored = NULL; /* it was a sound state before */
        brio_snapshot_restore(before, &problem->run->system, &ignored);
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
    g_clear_pointer(&problem->guess, g_variant_unref);
    if (!problem->is_untouched)
        g_clear_pointer(&problem->run, brio_run_free);
    return brio_problem_prepare(problem, error);
}

brio_result brio_problem_restart(brio_problem *problem, const char *checkpoint)
{
    BrioCall call = brio_call_begin(problem);
    if (prepare_afresh(problem, &call.error) &&
        !brio_team_agree(&problem->workplace.team,
                         brio_checkpoint_read(problem->run, checkpoint, &call.error), &call.error))
        g_clear_pointer(&problem->run, brio_run_free);
    return brio_call_end(&call);
}

brio_result brio_problem_run(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);

    if (prepare_afresh(problem, &call.error) &&
        (problem->run->accepted || brio_system_check_points(problem->run->system, &call.error))) {
        problem->is_untouched = false;
        brio_run_finish(problem->run, &call.error);
    }
    return brio_call_end(&call);
}

static bool solve(BrioRun *run, GError **error)
{
    if (run->model->clock->options)
        return brio_refuse(error, NULL, "this problem has [time]. Use brio_problem_run().");
    g_autoptr(BrioSnapshot) before = brio_snapshot_new(run->system);
    if (brio_run_solve(run, NULL, error))
        return brio_system_measure(run->system, error);
    g_autoptr(GError) ignored = NULL;
    brio_snapshot_restore(before, &run->system, &ignored);
    if ((*error)->code == BRIO_ERROR_SOLVE)
        g_prefix_error(error, "Newton failed: ");
    return false;
}

brio_result brio_problem_solve(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_prepare(problem, &call.error) && solve(problem->run, &call.error))
        problem->is_untouched = false;
    return brio_call_end(&call);
}

brio_result brio_problem_adapt(brio_problem *problem, bool *changed)
{
    BrioCall call = brio_call_begin(problem);
    bool has_changed = false;
    if (brio_problem_prepare(problem, &call.error) &&
        brio_adapt(problem->run->adapter, &problem->run->system, &has_changed, &call.error))
        problem->is_untouched &= !has_changed;
    if (changed)
        *changed = has_changed;
    return brio_call_end(&call);
}

/* The formula at the point, or at none. */
static bool evaluate(BrioRun *run, const char *given, const double *point, int count, double *values,
                     GError **error)
{
    g_autofree char *text = g_utf8_make_valid(given, -1);
    BrioSetting setting = {.model = run->model};
    const BrioField *named = g_hash_table_lookup(run->model->fields_by_name, text);
    BrioNode formulas[BRIO_MAX_COMPONENTS] = {named && !named->mesh ? brio_field_leaf(run->model, named, 0)
                                                                    : NULL};
    if (count < 1 || count > BRIO_MAX_COMPONENTS)
        return brio_refuse(error, NULL, "a formula has from 1 to %d components.", BRIO_MAX_COMPONENTS);
    if (point) {
        BrioSection *section = brio_section_new("quantity", "", "brio_problem_value_at");
        setting.mesh = brio_formula_mesh(run->model, section, text, error);
        brio_section_free(section);
    }
    if ((point && !setting.mesh) ||
        ((count > 1 || !formulas[0]) && !brio_setting_read(&setting, text, count, formulas, error)))
        return false;

    BrioPlace place = {0};
    if (point) {
        const BrioPart *part = brio_domain_of_first_field(setting.mesh, count, formulas);
        if (!brio_system_locate(run->system, setting.mesh, part, false, point, &place, NULL, error))
            return false;
    }
    for (int c = 0; c < count; c++)
        values[c] = brio_probe_once(run->system, formulas[c], &place).value;
    return brio_tape_check(&run->system->tape, error);
}

brio_result brio_problem_value_at(brio_problem *problem, const char *formula, const double *point, int count,
                                  double *values)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_prepare(problem, &call.error) &&
        (problem->run->system->is_measured || brio_system_measure(problem->run->system, &call.error)) &&
        !evaluate(problem->run, formula, point, count, values, &call.error))
        brio_blame(&call.error, formula, NULL);
    return brio_call_end(&call);
}

brio_result brio_problem_value(brio_problem *problem, const char *formula, double *value)
{
    return brio_problem_value_at(problem, formula, NULL, 1, value);
}

const char *brio_problem_result_name(const brio_problem *problem, int index)
{
    g_autoptr(GPtrArray) results = problem->run ? brio_model_results(problem->run->model) : NULL;
    return results && index >= 0 && (guint)index < results->len ? ((BrioField *)results->pdata[index])->name
                                                                : NULL;
}

long long brio_problem_unknown_count(const brio_problem *problem)
{
    return problem->run ? problem->run->system->store.free_count : 0;
}

long long brio_problem_cell_count(const brio_problem *problem)
{
    return problem->run ? brio_system_cell_count(problem->run->system) : 0;
}

const char *brio_problem_profile(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    char *table = brio_report_profile(&problem->workplace.report);
    brio_call_end(&call);
    return problem->message = table;
}
