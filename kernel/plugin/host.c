/* The table of services that every plugin is given. */
#include "plugin/host.h"

#include "base/files.h"
#include "plugin/instance.h"
#include "plugin/memo.h"

#include <brio/solver.h>

#include <math.h>
#include <string.h>

static BrioOptions *options_of(brio_context *context)
{
    return ((BrioInstance *)context)->options;
}

static BrioInstance *outermost(brio_context *context)
{
    BrioInstance *instance = (BrioInstance *)context;
    while (instance->borrower)
        instance = instance->borrower;
    return instance;
}

/* Where the next failure goes: to the outermost borrower, in place of any that it chose to ignore. */
static GError **next_failure(brio_context *context)
{
    BrioInstance *instance = outermost(context);
    g_clear_error(&instance->failure);
    return &instance->failure;
}

static const char *option_text(brio_context *context, const char *key)
{
    return brio_options_text(options_of(context), key);
}

static int option_numbers(brio_context *context, const char *key, int capacity, double *numbers)
{
    return brio_options_numbers(options_of(context), key, capacity, numbers);
}

static const brio_function *option_function(brio_context *context, const char *key)
{
    return (const brio_function *)brio_options_function(options_of(context), key);
}

static const char *option_member(brio_context *context, const char *family, int index)
{
    return brio_options_member(options_of(context), family, index);
}

static const brio_function *parse(brio_context *context, const char *key, brio_option_type type,
                                  const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return (const brio_function *)brio_options_parse(options_of(context), key, type, valid,
                                                     next_failure(context));
}

G_GNUC_PRINTF(3, 0)
static void fail(brio_context *context, const char *key, const char *format, va_list arguments)
{
    const BrioInstance *instance = (BrioInstance *)context;
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    g_autofree char *name = g_strconcat(instance->borrower ? instance->component->abi.name : "",
                                        instance->borrower ? ": " : "", NULL);
    GError **failure = next_failure(context);
    /* A borrowed solver's refusal stays one, at the borrower's location. */
    if (instance->borrower && instance->component->abi.kind != BRIO_KIND_SOLVER)
        key = NULL;
    if (g_strcmp0(key, BRIO_KEY_MEMORY) == 0)
        g_set_error(failure, BRIO_ERROR, BRIO_ERROR_FINAL, "%s%s", name, message);
    else
        brio_refuse(failure, key ? brio_options_location(outermost(context)->options, key) : NULL, "%s%s",
                    name, message);
}

G_GNUC_PRINTF(2, 0) static void log_line(brio_context *context, const char *format, va_list arguments)
{
    const BrioInstance *instance = (BrioInstance *)context;
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    if (!instance->is_quiet)
        brio_report_line(&instance->host->context->report, "%s: %s", instance->component->abi.name, message);
}

G_GNUC_PRINTF(3, 0)
static void warn(brio_context *context, const char *key, const char *format, va_list arguments)
{
    const BrioInstance *instance = (BrioInstance *)context;
    brio_warn_with(&instance->host->context->report, brio_options_location(instance->options, key), format,
                   arguments);
}

static brio_tracked chain(brio_tape *tape, double value, int count, const brio_tracked *operands,
                          const double *partials)
{
    return (brio_tracked){value, brio_arena_combine(((BrioTape *)tape)->arena, count, operands, partials)};
}

static brio_status call(brio_tape *abi, const brio_function *called, const brio_tracked *arguments,
                        brio_tracked *components)
{
    BrioTape *tape = (BrioTape *)abi;
    BrioFunction *function = (BrioFunction *)called;
    GError *earlier = g_steal_pointer(&tape->error);
    brio_memo_evaluate(tape, function, arguments, components);
    const bool failed = tape->error != NULL;
    if (failed) {
        g_clear_error(&tape->offered);
        tape->offered = tape->error;
    }
    tape->error = earlier;
    return failed ? BRIO_FAILED : BRIO_OK;
}

static brio_status borrow(brio_context *context, brio_kind kind, const char *name, const void **functions,
                          void **self)
{
    BrioInstance *borrower = (BrioInstance *)context;
    const BrioComponent *component = brio_registry_find(borrower->host->registry, (int)kind, name);
    /* All ranks of a solver borrow another together, and memory may keep it from loading on only one. */
    double is_missing = !component;
    if (kind == BRIO_KIND_SOLVER && borrower->component->abi.kind == BRIO_KIND_SOLVER)
        brio_communicator_max(&borrower->host->context->communicator, &is_missing, 1);
    if (!component || is_missing > 0)
        return brio_fail(context, NULL, "the %s \"%s\" is not available.", brio_kind_name(kind), name);

    BrioInstance *instance = brio_instance_new(borrower->host, component, NULL);
    g_ptr_array_add(borrower->borrowed, instance);
    if (!brio_instance_start(instance, next_failure(context)))
        return BRIO_FAILED;
    instance->borrower = borrower;
    *functions = instance->functions;
    *self = instance->self;
    return BRIO_OK;
}

static const brio_component *component(brio_context *context, brio_kind kind, const char *name, int index)
{
    BrioRegistry *registry = ((BrioInstance *)context)->host->registry;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    if (!name)
        brio_registry_add_names(registry, (int)kind, names);
    const BrioComponent *found = name ? brio_registry_find(registry, (int)kind, name) : NULL;
    if (found)
        brio_registry_use(registry, found);
    for (guint i = 0; !found && i < names->len; i++) {
        found = brio_registry_find(registry, (int)kind, names->pdata[i]);
        if (found && index-- > 0)
            found = NULL;
    }
    return found ? &found->abi : NULL;
}

static brio_status parameter(brio_context *context, const char *name, double *value)
{
    const BrioInterpreter *interpreter = &((BrioInstance *)context)->host->interpreter;
    *value = NAN;
    if (!interpreter->is_parameter || !interpreter->is_parameter(interpreter->data, name))
        return BRIO_OK;
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) numbers = interpreter->numbers(interpreter->data, BRIO_OPTION_NUMBER, name, &error);
    if (!numbers)
        return brio_fail(context, NULL, "%s: %s", name, error->message);
    *value = g_array_index(numbers, double, 0);
    return BRIO_OK;
}

static FILE *open_output(brio_context *context, const char *name)
{
    BrioInstance *instance = (BrioInstance *)context;
    const char *folder = instance->host->context->output_folder;
    if (!folder) {
        brio_fail(context, NULL, "this run has no output folder.");
        return NULL;
    }
    g_autofree char *plain_name = g_strdelimit(g_strdup(name), "/", '_');
    g_autofree char *path = g_build_filename(folder, plain_name, NULL);
    FILE *file = brio_file_begin(path, next_failure(context));
    if (file)
        g_hash_table_insert(instance->outputs, file, g_steal_pointer(&path));
    return file;
}

static brio_status close_output(brio_context *context, FILE *file)
{
    g_autofree char *path = NULL;
    if (!g_hash_table_steal_extended(((BrioInstance *)context)->outputs, file, NULL, (gpointer *)&path))
        return brio_fail(context, NULL, "it closed a file that brio_open_output() had not opened.");
    if (((BrioInstance *)context)->failure) { /* since it opened a file, for that clears any earlier one */
        brio_file_discard(file, path);
        return BRIO_FAILED;
    }
    GError *error = NULL;
    if (brio_file_commit(file, path, false, &error))
        return BRIO_OK;
    *next_failure(context) = error;
    return BRIO_FAILED;
}

const brio_host brio_kernel_host = {
    .size = sizeof(brio_host),
    .option_text = option_text,
    .option_numbers = option_numbers,
    .option_function = option_function,
    .option_member = option_member,
    .parse = parse,
    .fail = fail,
    .log = log_line,
    .chain = chain,
    .call = call,
    .borrow = borrow,
    .open_output = open_output,
    .close_output = close_output,
    .warn = warn,
    .component = component,
    .parameter = parameter,
};
