/* brio new: a working plugin project, from the templates. */
#include "base/files.h"
#include "cli/commands.h"
#include "cli/templates.h"
#include "plugin/registry.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

enum { LONGEST_NAME = 64 };

typedef struct {
    const char *name;
    const char *kind;
    const char *command;
    const char *sdk;
} Project;

/* The name goes into file names, a Makefile, C strings and problem files, with no quotes in any. */
static bool check_name(const char *name, GError **error)
{
    if (!g_ascii_isalpha(*name) || name[strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_")])
        return brio_refuse(error, NULL,
                           "\"%s\" cannot name a plugin. Begin with a letter, and go on with letters, "
                           "digits, - and _, as in cahn-hilliard.",
                           name);
    if (strlen(name) > LONGEST_NAME)
        return brio_refuse(error, NULL, "a plugin's name has at most %d characters. Choose a shorter one.",
                           LONGEST_NAME);
    return true;
}

/* Where pkg-config finds the SDK of this very command: in its build tree, or beside its plugins. */
static char *find_sdk(const char *command)
{
    g_autofree char *own = g_path_get_dirname(command);
    g_autofree char *uninstalled = g_build_filename(own, "brio-sdk-uninstalled.pc", NULL);
    if (g_file_test(uninstalled, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&own);
    g_autofree char *plugins = brio_shipped_plugin_folder();
    return g_canonicalize_filename("../pkgconfig", plugins);
}

/* Fills in a path, which the Makefile hands to the shell in double quotes. */
static void fill_path(GString *text, const char *mark, const char *path)
{
    g_autoptr(GString) escaped = g_string_new(NULL);
    for (; *path; path++) {
        if (strchr("\"`\\$#", *path))
            g_string_append(escaped, *path == '$' ? "\\$" : "\\");
        g_string_append_c(escaped, *path);
    }
    g_string_replace(text, mark, escaped->str, 0);
}

static char *path_of(const Project *project, const Template *source)
{
    const bool is_named = g_str_has_prefix(source->file, "NAME");
    return g_strconcat(project->name, "/", is_named ? project->name : "",
                       source->file + (is_named ? strlen("NAME") : 0), NULL);
}

static bool write_file(const Project *project, const Template *source, GError **error)
{
    if (!g_str_equal(source->folder, "common") && !g_str_equal(source->folder, project->kind))
        return true;
    g_autofree char *path = path_of(project, source);
    g_autoptr(GString) text = g_string_new(source->text);
    g_string_replace(text, "@NAME@", project->name, 0);
    g_string_replace(text, "@KIND@", project->kind, 0);
    fill_path(text, "@BRIO@", project->command);
    fill_path(text, "@SDK@", project->sdk);
    return brio_file_write(path, text->str, text->len, false, error);
}

/* Half a project would stand in the way of the next attempt. */
static void take_back(const Project *project)
{
    for (const Template *each = templates; each->folder; each++) {
        g_autofree char *path = path_of(project, each);
        (void)g_remove(path);
    }
    (void)g_rmdir(project->name);
}

static bool write_project(const Project *project, GError **error)
{
    if (g_mkdir(project->name, 0777) != 0)
        return errno == EEXIST
                   ? brio_refuse(error, NULL, "./%s is there already. Move it away, or choose another name.",
                                 project->name)
                   : brio_file_fail(project->name, error);
    for (const Template *each = templates; each->folder; each++)
        if (!write_file(project, each, error)) {
            take_back(project);
            return false;
        }
    return true;
}

int command_new(int count, char **arguments)
{
    g_auto(GStrv) words = NULL;
    g_autofree char *example = NULL;
    const GOptionEntry options[] = {{"from", 0, 0, G_OPTION_ARG_FILENAME, &example,
                                     "For the kind \"problem\": the shipped one to copy", "EXAMPLE"},
                                    {0}};
    if (!parse_arguments(count, arguments, "KIND NAME", options, 2, 2, &words))
        return EXIT_BAD_INPUT;
    if (g_str_equal(words[0], "problem"))
        return new_problem(words[1], example);
    if (example) {
        (void)fputs("brio new: --from is only for problems. Write brio new problem NAME --from EXAMPLE.\n",
                    stderr);
        return EXIT_BAD_INPUT;
    }
    GError *error = NULL;
    brio_kind kind = BRIO_KIND_EQUATION;
    if (!brio_kind_parse(words[0], &kind, &error) || !check_name(words[1], &error))
        return refuse(error);

    g_autofree char *own = g_file_read_link("/proc/self/exe", NULL);
    const char *command = own ? own : "brio";
    g_autofree char *sdk = find_sdk(command);
    const Project project = {words[1], brio_kind_name(kind), command, sdk};
    if (!write_project(&project, &error)) {
        const int status = error->code == BRIO_ERROR_OUTPUT ? EXIT_FAILED : EXIT_BAD_INPUT;
        refuse(error);
        return status;
    }
    printf("Wrote the %s %s. Its code is in %s/%s.c. To build and test it:\n\n    make -C %s check\n",
           project.kind, project.name, project.name, project.name, project.name);
    return EXIT_SOLVED;
}
