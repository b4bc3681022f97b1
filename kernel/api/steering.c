/* The C API: parameters that change without another reading of the problem, and derivatives by them. */
#include "api/problem.h"

#include "input/text.h"
#include "run/calls.h"
#include "run/hooks.h"

static const BrioSection *parameters_of(const brio_problem *problem)
{
    return brio_document_find(problem->document, "parameters", NULL);
}

const char *brio_problem_parameter_name(const brio_problem *problem, int index)
{
    const BrioSection *section = parameters_of(problem);
    const BrioEntry *entry = section && index >= 0 ? brio_item_or_null(section->entries, index) : NULL;
    return entry ? entry->key : NULL;
}

/* Changes how the description is read. */
static void declare(brio_problem *problem, bool *declared, bool value, GError **error)
{
    problem->is_steered = true;
    if (*declared != value && brio_problem_is_idle(problem, error)) {
        brio_problem_retire_run(problem);
        *declared = value;
    }
}

brio_result brio_problem_vary(brio_problem *problem, const char *parameter, bool varies)
{
    BrioCall call = brio_call_begin(problem);
    BrioEntry *entry = (BrioEntry *)brio_section_find(parameters_of(problem), parameter);
    if (entry)
        declare(problem, &entry->is_live, varies, &call.error);
    else
        brio_refuse(&call.error, problem->document->path, "there is no parameter \"%s\".", parameter);
    return brio_call_end(&call);
}

brio_result brio_problem_keep_rates(brio_problem *problem, bool keeps)
{
    BrioCall call = brio_call_begin(problem);
    declare(problem, &problem->document->keeps_rates, keeps, &call.error);
    return brio_call_end(&call);
}

void brio_problem_watch(brio_problem *problem, bool (*watcher)(void *data), void *data)
{
    problem->context.watcher = watcher;
    problem->context.watcher_data = data;
}

/* The study [gradient] does the work. Its results are the last, and are taken away again. */
static void differentiate(BrioRun *run, const char *formula, const char *by, double *derivatives,
                          GError **error)
{
    g_autoptr(GPtrArray) names = brio_text_list(by);
    BRIO_FOR_EACH (const char, name, names) {
        const BrioParameter *parameter = brio_names_find(run->discrete->reader, BRIO_PARAMETER_NAME, name);
        if (!parameter || !parameter->varies) {
            brio_refuse(error, NULL, "\"%s\" is no parameter that varies. Call brio_problem_vary().", name);
            return;
        }
    }
    g_autoptr(BrioSection) section = brio_section_new("gradient", "", formula);
    g_autofree char *one = g_strdup_printf("(%s)", formula);
    brio_section_put(section, "of", one, formula, ".");
    brio_section_put(section, "by", by, formula, ".");
    GArray *results = run->discrete->reader->results;
    if (!brio_run_aside(run, section, error))
        return;
    for (guint i = names->len; i-- > 0; g_array_set_size(results, results->len - 1))
        derivatives[i] = g_array_index(results, BrioNamedNumber, results->len - 1).value;
}

brio_result brio_problem_gradient(brio_problem *problem, const char *formula, const char *by,
                                  double *derivatives)
{
    BrioCall call = brio_call_begin(problem);
    g_autofree char *text = g_utf8_make_valid(formula, -1);
    if (brio_problem_is_solved(problem))
        differentiate(problem->run, text, by, derivatives, &call.error);
    else
        brio_refuse(&call.error, text, "a gradient needs a solution. Solve or run the problem first.");
    return brio_call_end(&call);
}
