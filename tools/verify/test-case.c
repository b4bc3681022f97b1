/* Making a component's instances for a check, watching what they ask for, and keeping the finding. */
#include "verify/test-case.h"

#include "plugin/host.h"

#include <unistd.h>

enum { SEED = 2006, EXCUSED_SECONDS = 10 };

TestCase *test_case_new(const Subject *subject, const BrioSection *options)
{
    TestCase *test = g_new0(TestCase, 1);
    test->host = (BrioHost){.services = &brio_kernel_host,
                            .context = &test->context,
                            .registry = subject->registry,
                            .interpreter = test_interpreter(test)};
    brio_report_start(&test->context.report);
    test->context.report.is_mute = true;
    test->context.communicator.count = 1;
    test->subject = subject;
    test->functions = subject->component->abi.functions;
    test->options = options;
    test->instances = g_ptr_array_new_with_free_func((GDestroyNotify)brio_instance_free);
    test->kept = g_ptr_array_new_with_free_func(g_free);
    test->random = g_rand_new_with_seed(SEED);
    test->pool = brio_pool_new();
    test->programs = brio_program_cache_new();
    test->tape = (BrioTape){.abi.host = &brio_kernel_host, .arena = brio_arena_new()};
    test->formulas = g_ptr_array_new_with_free_func(test_formula_free);
    test->unknowns = g_array_new(FALSE, TRUE, sizeof(double));
    test->unknown_names = g_ptr_array_new_with_free_func(g_free);
    return test;
}

void test_case_free(TestCase *test)
{
    g_ptr_array_unref(test->instances);
    g_ptr_array_unref(test->kept);
    g_ptr_array_unref(test->formulas);
    g_ptr_array_unref(test->unknown_names);
    g_array_unref(test->unknowns);
    brio_tape_clear(&test->tape);
    brio_arena_free(test->tape.arena);
    g_hash_table_unref(test->programs);
    g_clear_pointer(&test->context.threads, brio_threads_free);
    brio_report_forget_warnings(&test->context.report);
    brio_pool_free(test->pool);
    g_rand_free(test->random);
    g_free(test->context.output_folder);
    g_free(test->finding);
    g_free(test->remark);
    g_free(test->refusal);
    g_free(test);
}

G_GNUC_PRINTF(3, 0) static void note(TestCase *test, bool is_skipped, const char *format, va_list arguments)
{
    if (test->finding)
        return;
    test->finding = g_strdup_vprintf(format, arguments);
    test->is_skipped = is_skipped;
}

bool test_fail(TestCase *test, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note(test, false, format, arguments);
    va_end(arguments);
    return false;
}

bool test_skip(TestCase *test, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note(test, true, format, arguments);
    va_end(arguments);
    return false;
}

bool test_find(TestCase *test, char *finding)
{
    g_autofree char *owned = finding;
    return !owned || test_fail(test, "%s", owned);
}

void test_remark(TestCase *test, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!test->remark)
        test->remark = g_strdup_vprintf(format, arguments);
    va_end(arguments);
}

void test_excuse(TestCase *test, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(test->subject->excuse, EXCUSE_LENGTH, format, arguments);
    va_end(arguments);
    if (alarm(0) > 0)
        alarm(EXCUSED_SECONDS);
}

static TestCase *test_of(brio_context *context)
{
    return (TestCase *)((BrioInstance *)context)->host;
}

/* The row of an option that is being read, if it has one of the types that the reader takes. */
static const brio_option *watch(brio_context *context, const char *key, const char *reader,
                                brio_option_type first, brio_option_type last)
{
    TestCase *test = test_of(context);
    const brio_option *row = find_option(test->subject->component, key);
    if (row && row->type >= first && row->type <= last)
        return row;
    test_fail(test, "It calls %s for \"%s\", which %s, so it will never get a value.", reader, key,
              row ? "has another type" : "is not in its table of options");
    return NULL;
}

static const char *option_text(brio_context *context, const char *key)
{
    if (!watch(context, key, "brio_option_text()", BRIO_OPTION_TEXT, BRIO_OPTION_FIELD))
        return "";
    test_reveal_formula(brio_kernel_host.option_function(context, key));
    return brio_kernel_host.option_text(context, key);
}

static const brio_function *parse(brio_context *context, const char *key, brio_option_type type,
                                  const char *text)
{
    const brio_function *function = brio_kernel_host.parse(context, key, type, text);
    test_reveal_formula(function);
    return function;
}

static int option_numbers(brio_context *context, const char *key, int capacity, double *numbers)
{
    const brio_option *row =
        watch(context, key, "brio_option_number()", BRIO_OPTION_NUMBER, BRIO_OPTION_INTEGERS);
    const int count = brio_kernel_host.option_numbers(context, key, capacity, numbers);
    if (row && row->type <= BRIO_OPTION_NUMBERS && test_of(context)->varies_options)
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

static bool report_refusal(TestCase *test, const char *message)
{
    if (lacks_options(test->subject))
        return test_skip(test, "give it options with --set KEY=VALUE: %s", message);
    return test_fail(test, "It fails with \"%s\".%s", message,
                     test->subject->component->abi.options
                         ? " If that is for want of other options, give them with --set KEY=VALUE."
                         : "");
}

BrioInstance *test_start(TestCase *test)
{
    BrioInstance *instance = brio_instance_new(&test->host, test->subject->component, test->options);
    g_ptr_array_add(test->instances, instance);
    instance->abi.host = watching_host();
    g_autoptr(GError) error = NULL;
    if (!brio_instance_start(instance, &error))
        report_refusal(test, error->message);
    return test->finding ? NULL : instance;
}

bool test_is_refused(TestCase *test, BrioInstance *instance, brio_status status)
{
    g_autoptr(GError) own = g_steal_pointer(&instance->failure);
    g_autoptr(GError) passed_on = g_steal_pointer(&test->tape.offered);
    if (status == BRIO_OK)
        return false;
    g_free(test->refusal);
    test->refusal = g_strdup(own ? own->message : passed_on ? passed_on->message : "");
    if (!*test->refusal)
        test_fail(test, "It fails and gives no reason. Return brio_fail(...), not a bare BRIO_FAILED.");
    return true;
}

bool test_succeeds(TestCase *test, BrioInstance *instance, brio_status status)
{
    return !test_is_refused(test, instance, status) || report_refusal(test, test->refusal);
}
