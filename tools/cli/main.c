/* The brio command: choosing the subcommand, and what they share. */
#include "base/error.h"
#include "cli/commands.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    int (*function)(int count, char **arguments);
    const char *usage;
    const char *summary;
} commands[] = {
    {"run", command_run, "FILE", "solve a problem file"},
    {"check", command_check, "FILE", "validate it without solving"},
    {"list", command_list, "[KIND]", "the plugins that were found, and the files that were rejected"},
    {"inspect", command_inspect, "NAME", "a plugin's summary, options and defaults"},
    {"new", command_new, "KIND NAME",
     "a working plugin project in ./NAME; or with the kind \"problem\", a problem"},
    {"verify", command_verify, "PLUGIN.so", "the conformance suite for its kind, as TAP"},
};

static void print_usage(FILE *stream)
{
    (void)fputs("Usage: brio COMMAND [OPTION]...\n\n", stream);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        (void)fprintf(stream, "  %-8s %-10s %s\n", commands[i].name, commands[i].usage, commands[i].summary);
    (void)fputs("\nbrio COMMAND --help lists a command's options.\n", stream);
}

int refuse(GError *error)
{
    (void)fprintf(
        stderr, "%s%s\n",
        error->code == BRIO_ERROR_INPUT && error->domain == BRIO_ERROR ? "" : "brio: ", error->message);
    g_error_free(error);
    return EXIT_BAD_INPUT;
}

gboolean parse_arguments(int count, char **arguments, const char *usage, const GOptionEntry *options,
                         guint least, guint most, GStrv *rest)
{
    const GOptionEntry others[] = {{G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, rest, NULL, NULL},
                                   {0}};
    g_autofree char *name = g_strconcat("brio ", arguments[0], NULL);
    g_set_prgname(name);
    g_autoptr(GOptionContext) context = g_option_context_new(usage);
    g_option_context_add_main_entries(context, options, NULL);
    g_option_context_add_main_entries(context, others, NULL);
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(context, &count, &arguments, &error)) {
        (void)fprintf(stderr, "%s: %s. See %s --help.\n", name, error->message, name);
        return FALSE;
    }
    if (!*rest)
        *rest = g_new0(char *, 1);
    if (g_strv_length(*rest) >= least && g_strv_length(*rest) <= most)
        return TRUE;
    (void)fprintf(stderr, "Usage: %s %s [OPTION]...\nSee %s --help.\n", name, usage, name);
    return FALSE;
}

brio_result load_problem(brio_problem *problem, const char *path, char **settings, const char *checkpoint)
{
    brio_result result = brio_problem_load(problem, path);
    for (; result == BRIO_SUCCESS && settings && *settings; settings++) {
        g_autofree char *name = g_strndup(*settings, strcspn(*settings, "="));
        const char *equals = strchr(*settings, '=');
        if (!equals) {
            if (brio_problem_rank(problem) == 0)
                (void)fprintf(stderr, "--set %s: a value is missing. Write --set NAME=VALUE.\n", name);
            return BRIO_BAD_INPUT;
        }
        result = brio_problem_set(problem, name, equals + 1);
    }
    return result == BRIO_SUCCESS && checkpoint ? brio_problem_restart(problem, checkpoint) : result;
}

int conclude(brio_problem *problem, brio_result result)
{
    g_autofree char *message = g_strdup(brio_problem_message(problem));
    if (result != BRIO_SUCCESS && *message && brio_problem_rank(problem) == 0)
        (void)fprintf(stderr, "%s%s\n", result == BRIO_BAD_INPUT ? "" : "brio: ", message);
    return result == BRIO_SUCCESS ? EXIT_SOLVED : result == BRIO_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}

static int dispatch(int count, char **arguments)
{
    const char *name = count > 1 ? arguments[1] : "";
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (strcmp(name, commands[i].name) == 0)
            return commands[i].function(count - 1, arguments + 1);
        g_ptr_array_add(names, (gpointer)commands[i].name);
    }
    if (strcmp(name, "--version") == 0) {
        printf("brio %s\n", brio_version());
        return EXIT_SOLVED;
    }
    const bool asks_for_help =
        strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0;
    g_autofree char *suggestion = brio_suggestion(name, names);
    if (*name && !asks_for_help)
        (void)fprintf(stderr, "brio: there is no command \"%s\".%s\n\n", name, suggestion);
    print_usage(asks_for_help ? stdout : stderr);
    return asks_for_help ? EXIT_SOLVED : EXIT_BAD_INPUT;
}

int main(int count, char **arguments)
{
    /* Numbers keep their point, even if a plugin sets a locale for the whole process. */
    const locale_t numbers = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    uselocale(numbers ? numbers : newlocale(LC_ALL_MASK, "C", (locale_t)0));
    name_crashes();
    const int status = dispatch(count, arguments);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    (void)fputs("brio: cannot write to standard output. Is the disk full?\n", stderr);
    return EXIT_FAILED;
}
