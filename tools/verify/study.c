/* The checks of a study. They run it on one small problem, which has a parameter "a" and a quantity "q":
 *
 *     du/dt - d2u/dx2 + u^3 = a   on [0, 1],   u(0) = 0. */
#include "verify/checks.h"

#include "discrete/operators.h"
#include "run/checkpoint.h"
#include "run/studies.h"
#include "run/table.h"

#include <string.h>

#define PROBLEM                                                                                              \
    "[parameters]\na = 1\n[mesh]\nplugin = box\nfrom = 0\nto = 1\ncells = 4\n[field u]\nelement = q2\n"      \
    "[equation]\nplugin = weak-form\nintegrand = (dt(u) + u^3 - a)*test(u) + dx(u)*dx(test(u))\n"            \
    "[dirichlet]\non = left\nu = 0\n[quantity q]\nintegral = u\n[output]\nformats = none\n"

const char *guess_for_study(const brio_option *row)
{
    if (row->type != BRIO_OPTION_TEXT)
        return g_str_equal(row->name, "step") ? "0.25" : "2";
    return strstr(row->name, "parameter") ? "a" : "q";
}

static BrioDocument *write_problem(const Subject *subject)
{
    const BrioComponent *component = subject->component;
    BrioDocument *document = brio_document_parse("the test problem", PROBLEM, NULL);
    g_autofree char *folder = g_path_get_dirname(component->library->path);
    g_autofree char *path = g_strdup_printf("\"%s\"", folder);
    brio_section_put(brio_document_add(document, "plugins", "verify", NULL), "path", path, document->path,
                     ".");
    BrioSection *section = brio_document_add(document, "study checked", "[study]", NULL);
    brio_section_put(section, "plugin", component->abi.name, "verify", ".");
    for (const brio_option *row = component->abi.options; row && row->name; row++)
        if (!row->fallback && !g_str_has_suffix(row->name, "*"))
            brio_section_put(section, row->name, guess_for_study(row), row->name, ".");
    if (find_option(component, "max-steps"))
        brio_section_put(section, "max-steps", "5", "verify", ".");
    BRIO_FOR_EACH (const BrioEntry, entry, subject->settings->entries)
        brio_section_put(section, entry->key, entry->text, entry->location, entry->folder);
    return document;
}

/* A run that has been read, in a folder of its own; NULL after a finding. */
static BrioRun *read_run(TestCase *test)
{
    if (!test->context.threads)
        test->context.threads = brio_threads_new(1);
    if (!test->context.output_folder)
        test->context.output_folder = g_build_filename(test->subject->scratch, "study", NULL);
    g_autoptr(BrioDocument) document = write_problem(test->subject);
    g_autoptr(GError) error = NULL;
    BrioRun *run = brio_run_new(brio_discrete_table(), document, &test->context, NULL, &error);
    if (!run && test->subject->settings->entries->len == 0 && test->subject->component->abi.options)
        test_skip(test, "give it options with --set KEY=VALUE: %s", error->message);
    else if (!run)
        test_fail(test, "The test problem is refused: %s", error->message);
    return run;
}

static BrioRun *finish_run(TestCase *test, BrioRun *taken)
{
    g_autoptr(BrioRun) run = taken;
    g_autoptr(GError) error = NULL;
    if (run && !brio_run_finish(run, &error))
        test_fail(test, "It fails with \"%s\".", error->message);
    return test->finding ? NULL : g_steal_pointer(&run);
}

/* The last row of the trace, less its counts, and the study's results. */
static GBytes *outcome_of(const BrioRun *run)
{
    const BrioTable *trace = run->output->trace;
    const guint count = run->output->results->len;
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(double));
    const guint first = trace->numbers->len - trace->names->len + BRIO_FIRST_RESULT_COLUMN;
    g_array_append_vals(numbers, &g_array_index(trace->numbers, double, first), count);
    for (guint i = 0; i < run->discrete->reader->results->len; i++)
        g_array_append_val(numbers, g_array_index(run->discrete->reader->results, BrioNamedNumber, i).value);
    const gsize size = numbers->len * sizeof(double);
    return g_bytes_new_take(g_array_free(numbers, FALSE), size);
}

static bool runs(TestCase *test)
{
    g_autoptr(BrioRun) run = finish_run(test, read_run(test));
    if (!run)
        return false;
    if (!run->accepted.state)
        return test_fail(test, "It declares that it starts the run, but accepts no state.");
    BRIO_FOR_EACH_ELEMENT (const BrioNamedNumber, result, run->discrete->reader->results)
        if (isnan(result->value))
            return test_fail(test, "Its result %s is NaN.", result->name);
    return true;
}

static bool repeats(TestCase *test)
{
    g_autoptr(BrioRun) first = finish_run(test, read_run(test));
    g_autoptr(BrioRun) second = first ? finish_run(test, read_run(test)) : NULL;
    if (!second)
        return false;
    g_autoptr(GBytes) before = outcome_of(first);
    g_autoptr(GBytes) after = outcome_of(second);
    return g_bytes_equal(before, after) ||
           test_fail(test, "A second run gives other results than the first.");
}

static brio_result fail_to_solve(brio_discrete *problem, G_GNUC_UNUSED const brio_border *border)
{
    return brio_solve_failed(problem, "no solution");
}

static brio_result stop_solving(brio_discrete *problem, G_GNUC_UNUSED const brio_border *border)
{
    brio_solve_failed(problem, "stopped");
    ((BrioRun *)problem)->failure->code = BRIO_ERROR_STOPPED;
    return BRIO_STOPPED;
}

/* Runs the study alone, from the initial state, with another Newton's method. Returns whether that was called
 * and the study has succeeded all the same. */
static bool ignores(TestCase *test, brio_result (*newton)(brio_discrete *, const brio_border *))
{
    g_autoptr(BrioRun) run = read_run(test);
    if (!run)
        return false;
    run->table.newton = newton;
    const BrioInstance *instance = ((BrioStudy *)run->studies->pdata[run->studies->len - 1])->instance;
    const brio_result result = ((const brio_study *)instance->functions)->run(instance->self, &run->table);
    if (newton == stop_solving)
        return run->failure && result != BRIO_STOPPED;
    return run->failure && result == BRIO_SUCCESS && run->accepted.state &&
           !run->accepted.state->moment.has_stored_rates;
}

static bool passes_failures_on(TestCase *test)
{
    if (ignores(test, stop_solving))
        return test_fail(test, "Newton's method gives BRIO_STOPPED, and the study does not.");
    if (ignores(test, fail_to_solve))
        return test_fail(test,
                         "Newton's method fails every time, and the study accepts states and succeeds.");
    return !test->finding;
}

static brio_result (*true_accept)(brio_discrete *problem, bool is_last);

/* Asks for a stop at the second state. */
static brio_result accept_and_stop(brio_discrete *problem, bool is_last)
{
    BrioRun *run = (BrioRun *)problem;
    run->discrete->model->context->stop_requested = run->accepted.state != NULL;
    return true_accept(problem, is_last);
}

static bool restarts(TestCase *test)
{
    g_autoptr(BrioRun) unbroken = finish_run(test, read_run(test));
    g_autoptr(BrioRun) stopped = unbroken ? read_run(test) : NULL;
    if (!stopped)
        return false;
    true_accept = stopped->table.accept;
    stopped->table.accept = accept_and_stop;
    g_autoptr(GError) error = NULL;
    const bool has_finished = brio_run_finish(stopped, &error);
    test->context.stop_requested = 0;
    if (has_finished)
        return true;
    g_clear_error(&error);
    g_autoptr(BrioRun) resumed = read_run(test);
    if (!brio_checkpoint_read(resumed, test->context.output_folder, &error))
        return test_fail(test, "Its checkpoint is refused: %s", error->message);
    resumed = finish_run(test, resumed);
    if (!resumed)
        return false;
    g_autoptr(GBytes) expected = outcome_of(unbroken);
    g_autoptr(GBytes) found = outcome_of(resumed);
    return (g_bytes_equal(expected, found) &&
            brio_table_length(resumed->output->trace) == brio_table_length(unbroken->output->trace)) ||
           test_fail(
               test,
               "Stopped at its second state and restarted, it ends with another trace or other results.");
}

const Check study_checks[] = {
    {"runs on a small problem", runs, "Declare all that `run` uses: parameters, formulas and time.", true},
    {"gives the same results twice", repeats,
     "Start from the same numbers each time, and seed any that are random.", false},
    {"passes failures on", passes_failures_on, "Wrap each call of the table in BRIO_TRY, or test its result.",
     false},
    {"goes on from a checkpoint", restarts,
     "Give each number that says how far it has come to `variable`, and each such vector to `keep`.", false},
    {0},
};
