/* brio list: the plugins that were found, where, and what was rejected and why. */
#include "cli/commands.h"
#include "plugin/registry.h"

#include <stdio.h>

static void print_kind(BrioRegistry *registry, const GPtrArray *libraries, brio_kind kind, GString *rejected)
{
    for (guint l = 0; l < libraries->len; l++) {
        const BrioLibrary *library = libraries->pdata[l];
        for (guint i = 0; i < library->components->len; i++) {
            const BrioComponent *component = library->components->pdata[i];
            const BrioComponent *first = component->abi.kind == kind
                                             ? brio_registry_find(registry, (int)kind, component->abi.name)
                                             : NULL;
            if (first == component)
                printf("%-13s %-27s %s\n", brio_kind_name(kind), component->abi.name, library->path);
            else if (first)
                g_string_append_printf(
                    rejected, "rejected: %s: it repeats the name of the %s \"%s\" in %s, which is used\n",
                    library->path, brio_kind_name(kind), component->abi.name, first->library->path);
        }
    }
}

int command_list(int count, char **arguments)
{
    g_auto(GStrv) kinds = NULL;
    if (!parse_arguments(count, arguments, "[KIND]", (const GOptionEntry[]){{0}}, 0, 1, &kinds))
        return EXIT_BAD_INPUT;
    GError *error = NULL;
    brio_kind only = BRIO_KIND_EQUATION;
    if (kinds[0] && !brio_kind_parse(kinds[0], &only, &error))
        return refuse(error);

    g_autoptr(BrioRegistry) registry = brio_registry_new(NULL, &error);
    g_autoptr(GPtrArray) libraries = brio_registry_libraries(registry);
    g_autoptr(GString) rejected = g_string_new(NULL);
    for (int kind = 0; kind < BRIO_KIND_COUNT; kind++)
        if (!kinds[0] || kind == (int)only)
            print_kind(registry, libraries, (brio_kind)kind, rejected);
    for (guint l = 0; l < libraries->len; l++) {
        const BrioLibrary *library = libraries->pdata[l];
        if (library->rejection)
            g_string_append_printf(rejected, "rejected: %s: %s\n", library->path, library->rejection);
    }
    (void)fputs(rejected->str, stdout);
    return EXIT_SOLVED;
}
