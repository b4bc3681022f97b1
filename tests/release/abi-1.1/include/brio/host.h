/* The kernel's services to a plugin: options, messages, files, functions and other components.
 *
 * Call them through the wrappers below, and only from the thread that called the plugin. Text and
 * functions that they return belong to the kernel and live as long as the context. */
#ifndef BRIO_HOST_H
#define BRIO_HOST_H

#include <brio/plugin.h>

#include <stdarg.h>
#include <stdio.h>

/* A number that knows how it changes with the unknowns; tracked.h has its arithmetic. It is valid
 * until the plugin returns from the call that was given the tape. */
typedef struct brio_tracked {
    double value;
    const struct brio_gradient *gradient; /* opaque; NULL if it depends on no unknown */
} brio_tracked;

/* Where the gradients of one evaluation are kept. */
typedef struct brio_tape {
    const struct brio_host *host;
} brio_tape;

/* A formula, a geometry object or a field: a map from a few arguments to a few components. */
typedef struct brio_function {
    size_t size;
    int argument_count; /* at most 3; for a formula, up to the last one that it uses */
    int component_count;
} brio_function;

typedef struct brio_host {
    size_t size;
    const char *(*option_text)(brio_context *context, const char *key);
    int (*option_numbers)(brio_context *context, const char *key, int capacity, double *numbers);
    const brio_function *(*option_function)(brio_context *context, const char *key);
    const char *(*option_member)(brio_context *context, const char *family, int index);
    const brio_function *(*parse)(brio_context *context, const char *key, brio_option_type type,
                                  const char *text);
    void (*fail)(brio_context *context, const char *key, const char *format, va_list arguments);
    void (*log)(brio_context *context, const char *format, va_list arguments);
    brio_tracked (*chain)(brio_tape *tape, double value, int count, const brio_tracked *operands,
                          const double *partials);
    brio_status (*call)(brio_tape *tape, const brio_function *function, const brio_tracked *arguments,
                        brio_tracked *components);
    brio_status (*borrow)(brio_context *context, brio_kind kind, const char *name, const void **functions,
                          void **self);
    FILE *(*open_output)(brio_context *context, const char *name);
    brio_status (*close_output)(brio_context *context, FILE *file);
    void (*warn)(brio_context *context, const char *key, const char *format,
                 va_list arguments); /* since 1.1 */
    const brio_component *(*component)(brio_context *context, brio_kind kind, const char *name, int index);
    brio_status (*parameter)(brio_context *context, const char *name, double *value);
} brio_host;

struct brio_context {
    const brio_host *host;
};

/* An option as typed, or its default. NULL if it is optional and absent. */
static inline const char *brio_option_text(brio_context *context, const char *key)
{
    return context->host->option_text(context, key);
}

/* Stores up to `capacity` of an option's numbers, and returns how many it has: 0 if absent. */
static inline int brio_option_numbers(brio_context *context, const char *key, int capacity, double *numbers)
{
    return context->host->option_numbers(context, key, capacity, numbers);
}

/* An option's number: 0 if absent. A whole number is sure to fit an int. */
static inline double brio_option_number(brio_context *context, const char *key)
{
    double number = 0;
    brio_option_numbers(context, key, 1, &number);
    return number;
}

/* A formula, geometry or field option. NULL if it is optional and absent. */
static inline const brio_function *brio_option_function(brio_context *context, const char *key)
{
    return context->host->option_function(context, key);
}

/* The whole key of a family's member, in the order of the file, or NULL past the last: with the
 * family "point", index 0 may give "point A". Words in a key are one space apart. */
static inline const char *brio_option_member(brio_context *context, const char *family, int index)
{
    return context->host->option_member(context, family, index);
}

/* Reads `text`, a piece of option `key`, as one of the types from BRIO_OPTION_FORMULA on. Returns
 * NULL after setting the message, so that the caller only has to return BRIO_FAILED. */
static inline const brio_function *brio_parse(brio_context *context, const char *key, brio_option_type type,
                                              const char *text)
{
    return context->host->parse(context, key, type, text);
}

/* Sets the message of a failure: say what is wrong and what to do. The kernel adds the file and
 * the line of option `key`, or of the section if `key` is NULL. Returns BRIO_FAILED. */
__attribute__((format(printf, 3, 4))) static inline brio_status
brio_fail(brio_context *context, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    context->host->fail(context, key, format, arguments);
    va_end(arguments);
    return BRIO_FAILED;
}

/* Adds a line to the progress report. */
__attribute__((format(printf, 2, 3))) static inline void brio_say(brio_context *context, const char *format,
                                                                  ...)
{
    va_list arguments;
    va_start(arguments, format);
    context->host->log(context, format, arguments);
    va_end(arguments);
}

/* Tells the user, even in a quiet run, of something that may make the answer wrong. The kernel adds the file
 * and the line as for brio_fail(), and gives a warning of one format and one line only once. Call it from
 * the thread that the kernel has called, and on every rank. */
__attribute__((format(printf, 3, 4))) static inline void brio_warn(brio_context *context, const char *key,
                                                                   const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    context->host->warn(context, key, format, arguments);
    va_end(arguments);
}

/* Evaluates a function at the present time and values. On failure the message is already set. */
static inline brio_status brio_call(brio_tape *tape, const brio_function *function,
                                    const brio_tracked *arguments, brio_tracked *components)
{
    return tape->host->call(tape, function, arguments, components);
}

/* Makes an instance of another component, with its default options, and gives its table and its
 * `self`. The kernel destroys it after the borrower. Its failures set the borrower's message.
 * Fails if there is no such component, which the borrower is free to ignore. */
static inline brio_status brio_borrow(brio_context *context, brio_kind kind, const char *name,
                                      const void **functions, void **self)
{
    return context->host->borrow(context, kind, name, functions, self);
}

/* Since 1.1. The component of that name, which the run's record then lists; or NULL if it is not available.
 */
static inline const brio_component *brio_find_component(brio_context *context, brio_kind kind,
                                                        const char *name)
{
    return context->host->component(context, kind, name, 0);
}

/* Since 1.1. One of the components of a kind that are in the folders, or NULL past the last. This opens every
 * plugin. */
static inline const brio_component *brio_list_component(brio_context *context, brio_kind kind, int index)
{
    return context->host->component(context, kind, NULL, index);
}

/* Since 1.1. Stores one of the problem's parameters, or NaN if it has none of that name. Fails if a study
 * varies it. Call it from `create`, or from a mesh's `build`. */
static inline brio_status brio_parameter(brio_context *context, const char *name, double *value)
{
    return context->host->parameter(context, name, value);
}

/* Starts the file `name` in the output folder, or returns NULL after setting the message. */
static inline FILE *brio_open_output(brio_context *context, const char *name)
{
    return context->host->open_output(context, name);
}

/* Closes it. Only if every write succeeded does it replace an older file of its name, so a writer
 * need not check each write. On failure the message is already set. To give up a file that cannot be
 * finished, call brio_fail() first. */
static inline brio_status brio_close_output(brio_context *context, FILE *file)
{
    return context->host->close_output(context, file);
}

#endif
