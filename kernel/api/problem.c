/* The C API: making and describing a problem. */
#include "api/problem.h"

#include "discrete/packing.h"
#include "input/text.h"
#include "model/symbols.h"
#include "run/calls.h"
#include "run/studies.h"
#include "run/table.h"

#include <math.h>
#include <string.h>

const char *brio_version(void)
{
    return BRIO_VERSION;
}

brio_problem *brio_problem_new(void)
{
    brio_problem *problem = g_new0(brio_problem, 1);
    problem->document = brio_document_new("problem");
    problem->context.communicator.count = 1;
    problem->thread_count = 1;
    problem->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    brio_report_start(&problem->context.report);
    return problem;
}

void brio_problem_free(brio_problem *problem)
{
    if (!problem)
        return;
    g_clear_pointer(&problem->run, brio_run_free);
    g_clear_pointer(&problem->guess, g_variant_unref);
    brio_document_free(problem->document);
    g_clear_pointer(&problem->context.threads, brio_threads_free);
    g_free(problem->context.output_folder);
    brio_report_forget_warnings(&problem->context.report);
    g_free(problem->message);
    g_free(problem->lent);
    freelocale(problem->c_locale);
    g_free(problem);
}

const char *brio_problem_message(const brio_problem *problem)
{
    return problem->message ? problem->message : "";
}

BrioCall brio_call_begin(brio_problem *problem)
{
    return (BrioCall){problem, uselocale(problem->c_locale), NULL};
}

brio_result brio_call_end(BrioCall *call)
{
    brio_problem *problem = call->problem;
    g_autoptr(GError) error = call->error;
    uselocale(call->outer_locale);
    brio_report_clear(&problem->context.report);
    g_free(problem->message);
    problem->message = error ? g_strdup(error->message) : NULL;
    if (g_error_matches(error, BRIO_ERROR, BRIO_ERROR_STOPPED))
        problem->context.stop_requested = 0;
    return brio_result_of(error) == BRIO_OUT_OF_MEANS ? BRIO_SOLVE_FAILED : brio_result_of(error);
}

/* A number that changes with how often the file refines its meshes. */
static int refinement_of(const BrioModel *model)
{
    guint hash = 0;
    for (guint i = 0; i < model->meshes->len; i++)
        hash = 64 * hash + ((BrioMesh *)model->meshes->pdata[i])->refine;
    return (int)hash;
}

bool brio_problem_is_idle(const brio_problem *problem, GError **error)
{
    return !problem->context.is_watching ||
           brio_refuse(error, NULL,
                       "a run is under way, in which only fields and the parameters that vary can be set.");
}

static bool takes_guess(const brio_problem *problem)
{
    return problem->is_steered ? !problem->run->discrete->model->clock.section : !problem->run->takes_steps;
}

void brio_problem_retire_run(brio_problem *problem)
{
    BrioRun *run = problem->run;
    if (run && !problem->is_untouched && takes_guess(problem)) {
        g_clear_pointer(&problem->guess, g_variant_unref);
        problem->guess = g_variant_ref_sink(brio_state_pack(run->discrete->state, false));
        problem->guess_refine = refinement_of(run->discrete->model);
    }
    g_clear_pointer(&problem->run, brio_run_free);
}

bool brio_problem_join(brio_problem *problem, GError **error)
{
    BrioContext *context = &problem->context;
    if (!problem->has_joined) {
        g_autofree char *folder = brio_shipped_plugin_folder();
        problem->has_joined = brio_communicator_join(&context->communicator, folder, error);
    }
    context->report.is_mute = problem->hides_warnings || context->communicator.rank != 0;
    context->report.quiet = !problem->shows_progress || context->communicator.rank != 0;
    return problem->has_joined;
}

bool brio_problem_prepare(brio_problem *problem, GError **error)
{
    BrioContext *context = &problem->context;
    if (!brio_problem_join(problem, error) || problem->run)
        return problem->run != NULL;
    if (context->communicator.count == 1 && brio_communicator_expected())
        brio_warn_at(
            &context->report, NULL,
            "the launcher announced %d ranks, but MPI has 1, so each process solves the whole problem "
            "alone. Use the mpirun of the MPI that Brio was built with, or srun --mpi=pmix.",
            brio_communicator_announced());
    const int all = context->communicator.count > 1 ? 1 : (int)g_get_num_processors();
    g_clear_pointer(&context->threads, brio_threads_free);
    context->threads = brio_threads_new(problem->thread_count > 0 ? problem->thread_count : all);
    problem->run = brio_run_new(brio_discrete_table(), problem->document, context, NULL, error);
    if (!brio_communicator_agree(&context->communicator, problem->run != NULL, error) || !problem->run) {
        g_clear_pointer(&problem->run, brio_run_free);
        return brio_blame(error, problem->document->path, NULL);
    }

    BrioRun *run = problem->run;
    g_autoptr(GVariant) guess = g_steal_pointer(&problem->guess);
    g_autoptr(GError) misfit = NULL;
    const bool may_fit =
        guess && problem->guess_refine == refinement_of(run->discrete->model) && takes_guess(problem);
    BrioState *guessed = may_fit ? brio_state_unpack(run->discrete, guess, NULL, &misfit) : NULL;
    problem->is_untouched = !guessed;
    if (guessed)
        brio_discrete_enter(run->discrete, guessed);
    return true;
}

static brio_result replace_document(BrioCall *call, BrioDocument *document)
{
    brio_problem *problem = call->problem;
    if (document && !brio_problem_is_idle(problem, &call->error)) {
        brio_document_free(document);
    } else if (document) {
        g_clear_pointer(&problem->run, brio_run_free);
        g_clear_pointer(&problem->guess, g_variant_unref);
        brio_document_free(problem->document);
        problem->document = document;
        brio_report_forget_warnings(&problem->context.report);
    }
    return brio_call_end(call);
}

brio_result brio_problem_load(brio_problem *problem, const char *path)
{
    BrioCall call = brio_call_begin(problem);
    BrioDocument *document =
        brio_problem_join(problem, &call.error) ? brio_document_read(path, &call.error) : NULL;
    if (!brio_communicator_agree(&problem->context.communicator, document != NULL, &call.error))
        g_clear_pointer(&document, brio_document_free);
    return replace_document(&call, document);
}

brio_result brio_problem_load_text(brio_problem *problem, const char *path, const char *text)
{
    BrioCall call = brio_call_begin(problem);
    g_autofree char *decoded = brio_text_decode(path, text, strlen(text), &call.error);
    return replace_document(&call, decoded ? brio_document_parse(path, decoded, &call.error) : NULL);
}

brio_result brio_problem_put(brio_problem *problem, const char *section, const char *key, const char *text)
{
    BrioCall call = brio_call_begin(problem);
    g_autofree char *heading = brio_text_strip(g_utf8_make_valid(section, -1));
    g_autofree char *valid_key = g_utf8_make_valid(key, -1);
    g_autofree char *valid_text = brio_text_strip(g_utf8_make_valid(text, -1));
    g_autofree char *title = g_strdup_printf("[%s]", heading);
    g_autofree char *location = g_strdup_printf("%s %s", title, valid_key);
    BrioSection *found = g_hash_table_lookup(problem->document->by_title, title);
    if (!found && brio_check_section_kind(problem->document, heading, title, &call.error))
        found = brio_document_add(problem->document, heading, title, &call.error);
    if (found && brio_problem_is_idle(problem, &call.error)) {
        brio_problem_retire_run(problem);
        brio_section_put(found, valid_key, valid_text, location, ".");
    }
    return brio_call_end(&call);
}

brio_result brio_problem_set(brio_problem *problem, const char *name, const char *text)
{
    BrioCall call = brio_call_begin(problem);
    g_autofree char *valid_name = brio_text_strip(g_utf8_make_valid(name, -1));
    g_autofree char *location = g_strdup_printf("--set %s", valid_name);
    if (brio_problem_is_idle(problem, &call.error) &&
        (!strchr(name, '/') ||
         brio_check_section_kind(problem->document, valid_name, location, &call.error)) &&
        brio_document_set(problem->document, name, text, &call.error))
        brio_problem_retire_run(problem);
    return brio_call_end(&call);
}

/* Whether a parameter can change within the present run. An initial state would have to be found again, and
 * one that follows other parameters would have to forget them. */
static bool is_live(const brio_problem *problem, const char *name)
{
    if (!problem->run || problem->is_untouched)
        return false;
    const BrioDiscrete *discrete = problem->run->discrete;
    const BrioParameter *parameter = brio_names_find(discrete->reader, BRIO_PARAMETER_NAME, name);
    if (!parameter || !parameter->entry->is_live)
        return false;
    return problem->context.is_watching ||
           (!discrete->model->clock.section && !discrete->model->has_forgotten &&
            brio_is_leaf(parameter->formula, BRIO_LEAF_PARAMETER));
}

/* If it moves a mesh, the problem is read again after all, since a pin at a point may then hold other nodes.
 */
static brio_result set_live(brio_problem *problem, const char *name, double number, const char *text)
{
    BrioCall call = brio_call_begin(problem);
    brio_discrete *table = &problem->run->table;
    const BrioState *state = problem->run->discrete->state;
    const size_t size = state->layout->dof_count * sizeof(double);
    g_autofree void *dofs = g_memdup2(state->values, size);
    double before = 0;
    table->value(table, name, &before);
    if (table->set_parameter(table, name, number) != BRIO_SUCCESS) {
        call.error = g_steal_pointer(&problem->run->failure);
        table->set_parameter(table, name, before);
        return brio_call_end(&call);
    }
    brio_document_set(problem->document, name, text, &call.error);
    brio_document_set(problem->run->discrete->model->source, name, text, &call.error); /* for variants */
    BRIO_FOR_EACH_ELEMENT (BrioNamedNumber, result, problem->run->discrete->reader->results)
        result->value = problem->context.is_watching ? result->value : NAN;
    if (!problem->context.is_watching && memcmp(dofs, state->values, size) != 0)
        brio_problem_retire_run(problem);
    return brio_call_end(&call);
}

brio_result brio_problem_set_number(brio_problem *problem, const char *name, double number)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_dtostr(text, sizeof text, number);
    if (isfinite(number) && is_live(problem, name))
        return set_live(problem, name, number, text);
    if (!isnan(number))
        return brio_problem_set(problem, name, text);
    BrioCall call = brio_call_begin(problem);
    g_autofree char *valid_name = g_utf8_make_valid(name, -1);
    brio_refuse(&call.error, valid_name, "it cannot be NaN, and stays as it was. Check how it is computed.");
    return brio_call_end(&call);
}

void brio_problem_set_output(brio_problem *problem, const char *folder)
{
    g_free(problem->context.output_folder);
    problem->context.output_folder = g_strdup(folder);
}

void brio_problem_set_threads(brio_problem *problem, int count)
{
    if (count != problem->thread_count && !problem->context.is_watching)
        brio_problem_retire_run(problem);
    problem->thread_count = count;
}

void brio_problem_set_progress(brio_problem *problem, bool shown)
{
    problem->shows_progress = shown;
}

void brio_problem_set_warnings(brio_problem *problem, bool shown)
{
    problem->hides_warnings = !shown;
}

brio_result brio_problem_go_on(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    brio_context_go_on(&problem->context, &call.error);
    return brio_call_end(&call);
}

void brio_problem_stop(brio_problem *problem)
{
    problem->context.stop_requested = 1;
}

const char *brio_problem_warning(const brio_problem *problem, int index)
{
    const GPtrArray *warnings = problem->context.report.warnings;
    return warnings && index >= 0 ? brio_item_or_null(warnings, index) : NULL;
}

int brio_problem_rank(brio_problem *problem)
{
    brio_problem_join(problem, NULL);
    return problem->context.communicator.rank;
}
