/* A writer that writes nothing, but does to the process what a user or a careless plugin might:
 * it raises the signal MEDDLER_SIGNAL at the frame MEDDLER_FRAME, and sets the locale MEDDLER_LOCALE.
 * With MEDDLER_ABANDONS it gives up the file of that name half way.
 * These come from the environment, so that the problem stays that of the undisturbed run. */
#include <brio/writer.h>

#include <locale.h>
#include <signal.h>
#include <stdlib.h>

static int number_in(const char *variable)
{
    const char *text = getenv(variable);
    return text ? (int)strtol(text, NULL, 10) : -1;
}

static brio_status create(brio_context *context, void **self)
{
    const char *locale = getenv("MEDDLER_LOCALE");
    *self = context;
    if (locale && !setlocale(LC_NUMERIC, locale))
        return brio_fail(context, NULL, "there is no locale %s.", locale);
    return BRIO_OK;
}

static brio_status write_frame(void *self, const brio_frame *frame)
{
    FILE *file = getenv("MEDDLER_ABANDONS") ? brio_open_output(self, getenv("MEDDLER_ABANDONS")) : NULL;
    if (file) {
        (void)fputs("half", file);
        brio_fail(self, NULL, "it gives up.");
        return brio_close_output(self, file);
    }
    if (!frame->last && frame->index == number_in("MEDDLER_FRAME") && raise(number_in("MEDDLER_SIGNAL")) != 0)
        return brio_fail(self, NULL, "it cannot raise that signal.");
    return BRIO_OK;
}

static const brio_writer functions = {.size = sizeof functions, .write = write_frame};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_WRITER,
    .name = "meddler",
    .summary = "Raises a signal at a frame, or sets a locale",
    .functions = &functions,
    .create = create,
};

BRIO_PLUGIN(&component);
