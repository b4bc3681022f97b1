/* Making a component's instances for a check, watching what they ask for, and keeping the finding. */
#include "verify/trial.h"

enum { SEED = 2006 };

Trial *trial_new(const Subject *subject, const BrioSection *options)
{
    Trial *trial = g_new0(Trial, 1);
    trial->host = (BrioHost){.workplace = &trial->workplace,
                             .registry = subject->registry,
                             .interpreter = trial_interpreter(trial)};
    brio_report_start(&trial->workplace.report);
    trial->workplace.report.quiet = true;
    trial->workplace.team.count = 1;
    trial->subject = subject;
    trial->functions = subject->component->abi.functions;
    trial->options = options;
    trial->instances = g_ptr_array_new_with_free_func((GDestroyNotify)brio_instance_free);
    trial->kept = g_ptr_array_new_with_free_func(g_free);
    trial->random = g_rand_new_with_seed(SEED);
    trial->pool = brio_pool_new();
    brio_tape_start(&trial->tape, trial);
    trial->formulas = g_ptr_array_new_with_free_func(trial_formula_free);
    trial->unknowns = g_array_new(FALSE, TRUE, sizeof(double));
    trial->unknown_names = g_ptr_array_new_with_free_func(g_free);
    return trial;
}

void trial_free(Trial *trial)
{
    g_ptr_array_unref(trial->instances);
    g_ptr_array_unref(trial->kept);
    g_ptr_array_unref(trial->formulas);
    g_ptr_array_unref(trial->unknown_names);
    g_array_unref(trial->unknowns);
    brio_tape_clear(&trial->tape);
    brio_pool_free(trial->pool);
    g_rand_free(trial->random);
    g_free(trial->workplace.output_folder);
    g_free(trial->finding);
    g_free(trial->refusal);
    g_free(trial);
}

G_GNUC_PRINTF(3, 0) static void note(Trial *trial, bool is_skipped, const char *format, va_list arguments)
{
    if (trial->finding)
        return;
    trial->finding = g_strdup_vprintf(format, arguments);
    trial->is_skipped = is_skipped;
}

bool trial_fail(Trial *trial, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note(trial, false, format, arguments);
    va_end(arguments);
    return false;
}

bool trial_skip(Trial *trial, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note(trial, true, format, arguments);
    va_end(arguments);
    return false;
}

static Trial *trial_of(brio_context *context)
{
    return (Trial *)((BrioInstance *)context)->host;
}

/* The row of an option that is being read, if it has one of the types that the reader takes. */
static const brio_option *watch(brio_context *context, const char *key, const char *reader,
                                brio_option_type first, brio_option_type last)
{
    Trial *trial = trial_of(context);
    const brio_option *row = find_option(trial->subject->component, key);
    if (row && row->type >= first && row->type <= last)
        return row;
    trial_fail(trial, "It calls %s for \"%s\", which %s, so it will never get a value.", reader, key,
               row ? "has another type" : "is not in its table of options");
    return NULL;
}

static const char *option_text(brio_context *context, const char *key)
{
    if (!watch(context, key, "brio_option_text()", BRIO_OPTION_TEXT, BRIO_OPTION_FIELD))
        return "";
    trial_reveal_formula(brio_kernel_host.option_function(context, key));
    return brio_kernel_host.option_text(context, key);
}

static const brio_function *parse(brio_context *context, const char *key, brio_option_type type,
                                  const char *text)
{
    const brio_function *function = brio_kernel_host.parse(context, key, type, text);
    trial_reveal_formula(function);
    return function;
}

static int option_numbers(brio_context *context, const char *key, int capacity, double *numbers)
{
    const brio_option *row =
        watch(context, key, "brio_option_number()", BRIO_OPTION_NUMBER, BRIO_OPTION_INTEGERS);
    const int count = brio_kernel_host.option_numbers(context, key, capacity, numbers);
    if (row && row->type <= BRIO_OPTION_NUMBERS && trial_of(context)->varies_options)
        for (int i = 0; i < MIN(count, capacity); i++)
            numbers[i] *= 1.0625;
    return count;
}

/* A misread option gets a stand-in, so that the finding is not lost in a crash. */
static const brio_function *option_function(brio_context *context, const char *key)
{
    return watch(context, key, "brio_option_function()", BRIO_OPTION_FORMULA, BRIO_OPTION_FIELD)
               ? brio_kernel_host.option_function(context, key)
               : brio_parse(context, key, BRIO_OPTION_FORMULA, "1");
}

static const brio_host *watching_host(void)
{
    static brio_host host;
    host = brio_kernel_host;
    host.option_text = option_text;
    host.option_numbers = option_numbers;
    host.option_function = option_function;
    host.parse = parse;
    return &host;
}

static bool report_refusal(Trial *trial, const char *message)
{
    if (lacks_options(trial->subject))
        return trial_skip(trial, "give it options with --set KEY=VALUE: %s", message);
    return trial_fail(trial, "It fails with \"%s\".%s", message,
                      trial->subject->component->abi.options
                          ? " If that is for want of other options, give them with --set KEY=VALUE."
                          : "");
}

BrioInstance *trial_start(Trial *trial)
{
    BrioInstance *instance = brio_instance_new(&trial->host, trial->subject->component, trial->options);
    g_ptr_array_add(trial->instances, instance);
    instance->abi.host = watching_host();
    g_autoptr(GError) error = NULL;
    if (!brio_instance_start(instance, &error))
        report_refusal(trial, error->message);
    return trial->finding ? NULL : instance;
}

bool trial_is_refused(Trial *trial, BrioInstance *instance, brio_status status)
{
    g_autoptr(GError) own = g_steal_pointer(&instance->failure);
    g_autoptr(GError) passed_on = g_steal_pointer(&trial->tape.offered);
    if (status == BRIO_OK)
        return false;
    g_free(trial->refusal);
    trial->refusal = g_strdup(own ? own->message : passed_on ? passed_on->message : "");
    if (!*trial->refusal)
        trial_fail(trial, "It fails and gives no reason. Return brio_fail(...), not a bare BRIO_FAILED.");
    return true;
}

bool trial_succeeds(Trial *trial, BrioInstance *instance, brio_status status)
{
    return !trial_is_refused(trial, instance, status) || report_refusal(trial, trial->refusal);
}
