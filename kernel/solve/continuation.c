/* Reading the [continuation] section. */
#include "solve/continuation.h"

#include "model/scope.h"

#include <string.h>

static const brio_option schema[] = {
    {"parameter", BRIO_OPTION_TEXT, NULL, "The parameter to vary, from its value in [parameters]"},
    {"method", BRIO_OPTION_TEXT, "",
     "step, control or arc-length; by default step, or control if that key is given"},
    {"control", BRIO_OPTION_TEXT, "", "A formula to step, while the parameter is solved for"},
    {"to", BRIO_OPTION_NUMBER, "", "Where the parameter, or the control, ends"},
    {"step", BRIO_OPTION_NUMBER, NULL, "Its first step"},
    {"min-step", BRIO_OPTION_NUMBER, "", "Give up rather than take a smaller step; by default step / 1000"},
    {"max-step", BRIO_OPTION_NUMBER, "", "Let easy steps grow up to this; by default step"},
    {"max-steps", BRIO_OPTION_INTEGER, "1000", "The most steps to take"},
    {"stop", BRIO_OPTION_TEXT, "", "A condition that ends the path"},
    {"stop-at-fold", BRIO_OPTION_NUMBER, "no", "End at the first fold"},
    {"plot", BRIO_OPTION_TEXT, "", "The quantity or unknown to plot against the parameter; by default all"},
    {"then *", BRIO_OPTION_NUMBER, "", "A parameter to change at the end, for one more solve"},
    {0},
};

GPtrArray *brio_continuation_parameters(const BrioDocument *document)
{
    const BrioSection *section = brio_document_find(document, "continuation", NULL);
    GPtrArray *names = g_ptr_array_new();
    for (guint i = 0; section && i < section->entries->len; i++) {
        const BrioEntry *entry = section->entries->pdata[i];
        if (entry == brio_section_find(section, "parameter"))
            g_ptr_array_add(names, entry->text);
        if (g_ascii_strncasecmp(entry->key, "then ", strlen("then ")) == 0)
            g_ptr_array_add(names, entry->key + strlen("then "));
    }
    return names;
}

static BrioParameter *find_parameter(const BrioModel *model, const char *name, const char *place,
                                     GError **error)
{
    BrioParameter *parameter = g_hash_table_lookup(model->parameters, name);
    if (!parameter)
        brio_refuse(error, place, "there is no parameter \"%s\". Give it its first value in [parameters].",
                    name);
    return parameter;
}

static bool read_formula(BrioModel *model, const BrioOptions *options, const char *key, BrioNode *formula,
                         GError **error)
{
    const char *text = brio_options_text(options, key);
    return !text || brio_setting_read(&(BrioSetting){.model = model}, text, 1, formula, error) ||
           brio_options_blame(options, key, error);
}

static bool read_names(BrioContinuation *continuation, BrioModel *model, GError **error)
{
    BrioOptions *options = continuation->options;
    continuation->parameter = find_parameter(model, brio_options_text(options, "parameter"),
                                             brio_options_place(options, "parameter"), error);
    if (!continuation->parameter)
        return false;
    if (!continuation->parameter->is_used)
        return brio_refuse(error, brio_options_place(options, "parameter"),
                           "no formula uses %s, so varying it would change nothing. Use it, or name another.",
                           continuation->parameter->entry->key);
    const char *key = NULL;
    for (int i = 0; (key = brio_options_member(options, "then", i)); i++)
        if (!find_parameter(model, key + strlen("then "), brio_options_place(options, key), error))
            return false;
    const char *plot = brio_options_text(options, "plot");
    continuation->plotted = plot ? g_hash_table_lookup(model->fields_by_name, plot) : NULL;
    if (plot && (!continuation->plotted || continuation->plotted->mesh))
        return brio_refuse(error, brio_options_place(options, "plot"),
                           "there is no quantity or unknown \"%s\". Add a [quantity %s].", plot, plot);
    return read_formula(model, options, "stop", &continuation->stop, error) &&
           read_formula(model, options, "control", &continuation->control, error) &&
           (!continuation->control || brio_quantities_join(model, 1, &continuation->control, error));
}

static bool read_steps(BrioContinuation *continuation, GError **error)
{
    static const char *const methods[] = {"step", "control", "arc-length", NULL};
    const BrioOptions *options = continuation->options;
    const int method = brio_options_text(options, "method")
                           ? brio_options_word(options, "method", methods, error)
                       : continuation->control ? BRIO_BY_CONTROL
                                               : BRIO_BY_PARAMETER;
    if (method < 0 || !brio_options_positive(options, "min-step", error) ||
        !brio_options_positive(options, "max-step", error) ||
        !brio_options_positive(options, "max-steps", error))
        return false;
    if ((method == BRIO_BY_CONTROL) != (continuation->control != NULL))
        return brio_refuse(error, brio_options_place(options, "method"),
                           "\"method = control\" and the key \"control\" go together.");
    continuation->method = (BrioContinuationMethod)method;
    continuation->step = brio_options_number(options, "step");
    continuation->to = NAN;
    continuation->least_step = fabs(continuation->step) / 1000;
    continuation->most_step = fabs(continuation->step);
    brio_options_numbers(options, "to", 1, &continuation->to);
    brio_options_numbers(options, "min-step", 1, &continuation->least_step);
    brio_options_numbers(options, "max-step", 1, &continuation->most_step);
    continuation->most_steps = (int)brio_options_number(options, "max-steps");
    continuation->stops_at_fold = brio_options_number(options, "stop-at-fold") != 0;
    return continuation->step != 0 ||
           brio_refuse(error, brio_options_place(options, "step"), "step must not be 0.");
}

BrioContinuation *brio_continuation_new(BrioModel *model, const BrioSection *section, GError **error)
{
    BrioContinuation *continuation = g_new0(BrioContinuation, 1);
    continuation->options = brio_options_new(section, &model->host.interpreter);
    brio_options_allow(continuation->options, schema);
    if (!brio_options_check(continuation->options, NULL, error) || !read_names(continuation, model, error) ||
        !read_steps(continuation, error))
        g_clear_pointer(&continuation, brio_continuation_free);
    model->clock->past_count =
        1; /* the history holds the last solution, and the tangent in place of a rate */
    return continuation;
}

void brio_continuation_free(BrioContinuation *continuation)
{
    if (continuation)
        brio_options_free(continuation->options);
    g_free(continuation);
}
