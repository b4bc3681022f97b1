/* brio verify: the conformance suite of a plugin's kinds, as TAP. */
#include "cli/commands.h"
#include "verify/suite.h"

#include <stdio.h>
#include <string.h>

static bool read_settings(BrioSection *section, char **settings, GError **error)
{
    g_autofree char *folder = g_get_current_dir();
    for (; settings && *settings; settings++) {
        g_autofree char *valid = g_utf8_make_valid(*settings, -1);
        g_auto(GStrv) sides = g_strsplit(valid, "=", 2);
        if (g_strv_length(sides) < 2)
            return brio_refuse(error, NULL, "--set %s: a value is missing. Write --set KEY=VALUE.", valid);
        g_autofree char *location = g_strconcat("--set ", g_strstrip(sides[0]), NULL);
        brio_section_put(section, sides[0], g_strstrip(sides[1]), location, folder);
    }
    return true;
}

/* A file, or the one that has a plugin of that name. The checks run in another folder. */
static const BrioLibrary *find_library(BrioRegistry *registry, const char *name, GError **error)
{
    for (guint i = 0; i < registry->folders->len; i++) {
        g_autofree char *folder = registry->folders->pdata[i];
        registry->folders->pdata[i] = g_canonicalize_filename(folder, NULL);
    }
    if (!g_str_has_suffix(name, ".so") && !strchr(name, '/')) {
        const BrioComponent *component = brio_registry_require(registry, BRIO_ANY_KIND, name, NULL, error);
        return component ? component->library : NULL;
    }
    g_autofree char *path = g_canonicalize_filename(name, NULL);
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return brio_registry_open(registry, path);
    brio_refuse(error, NULL, "there is no file %s. Build it first.", name);
    return NULL;
}

int command_verify(int count, char **arguments)
{
    g_auto(GStrv) settings = NULL;
    g_auto(GStrv) names = NULL;
    int seconds = 120;
    const GOptionEntry options[] = {{"set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &settings,
                                     "Give an option or a coefficient, in place of a trial value",
                                     "KEY=VALUE"},
                                    {"timeout", 0, 0, G_OPTION_ARG_INT, &seconds,
                                     "Fail a check that takes longer; 0 for no limit (120)", "SECONDS"},
                                    {0}};
    if (!parse_arguments(count, arguments, "PLUGIN.so", options, 1, 1, &names))
        return EXIT_BAD_INPUT;

    GError *error = NULL;
    g_autoptr(BrioSection) section = brio_section_new("plugin", "", "--set");
    g_autoptr(BrioRegistry) registry = brio_registry_new(NULL, &error);
    const BrioLibrary *library = find_library(registry, names[0], &error);
    if (!library || !read_settings(section, settings, &error))
        return refuse(error);
    if (library->rejection) {
        printf("1..1\nnot ok 1 - %s loads\n#   Brio rejects it: %s\n", names[0], library->rejection);
        return EXIT_FAILED;
    }
    if (!check_settings(library, section, &error))
        return refuse(error);
    int failures = 0;
    if (!run_suite(registry, library, section, MAX(seconds, 0), &failures, &error)) {
        refuse(error);
        return EXIT_FAILED;
    }
    return failures ? EXIT_FAILED : EXIT_SOLVED;
}
