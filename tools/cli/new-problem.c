/* brio new problem: a copy of a shipped problem, with the files that it names. */
#include "base/files.h"
#include "cli/commands.h"
#include "input/document.h"
#include "input/text.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

static const char DEFAULT_EXAMPLE[] = "poisson";

/* In the sources of a build tree, or else beside an installed command. */
static char *find_problems(void)
{
    g_autofree char *command = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *own = g_path_get_dirname(command ? command : ".");
    g_autofree char *uninstalled = g_build_filename(own, "brio-uninstalled.pc", NULL);
    if (g_file_test(uninstalled, G_FILE_TEST_EXISTS))
        return g_canonicalize_filename(BRIO_BUILD_TO_PROBLEMS, own);
    return g_canonicalize_filename(BRIO_BIN_TO_PROBLEMS, own);
}

static int compare_names(gconstpointer first, gconstpointer second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

/* The path of the shipped problem. */
static char *find_example(const char *problems, const char *example, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) folder = g_dir_open(problems, 0, NULL);
    for (const char *file; folder && (file = g_dir_read_name(folder));)
        if (g_str_has_suffix(file, ".ini"))
            g_ptr_array_add(names, brio_document_name(file));
    g_autofree char *wanted = brio_document_name(example);
    if (g_ptr_array_find_with_equal_func(names, wanted, g_str_equal, NULL))
        return g_strdup_printf("%s/%s.ini", problems, wanted);
    g_ptr_array_sort(names, compare_names);
    g_autofree char *suggestion = brio_suggestion(wanted, names);
    g_ptr_array_add(names, NULL);
    g_autofree char *list = g_strjoinv(", ", (char **)names->pdata);
    brio_refuse(error, NULL, "there is no problem \"%s\" in %s.%s It has: %s", wanted, problems, suggestion,
                list);
    return NULL;
}

static bool copy_file(const char *from, const char *to, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(to);
    g_autofree char *content = NULL;
    gsize length = 0;
    if (!g_file_get_contents(from, &content, &length, NULL))
        return brio_file_fail(from, error);
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return brio_file_fail(folder, error);
    return brio_file_write(to, content, length, false, error);
}

/* Adds each word of a problem file that names a file beside it or below, unless `files` has it. */
static void add_named_files(const char *path, GPtrArray *files)
{
    g_autoptr(GError) ignored = NULL; /* a run will report it */
    g_autoptr(BrioDocument) document =
        g_str_has_suffix(path, ".ini") ? brio_document_read(path, &ignored) : NULL;
    if (!document)
        return;
    BRIO_FOR_EACH (const BrioSection, section, document->sections)
        BRIO_FOR_EACH (const BrioEntry, entry, section->entries) {
            g_autoptr(GPtrArray) words = brio_text_list(entry->text);
            BRIO_FOR_EACH (const char, word, words) {
                g_autofree char *file = g_canonicalize_filename(word, document->folder);
                if (g_file_test(file, G_FILE_TEST_IS_REGULAR) &&
                    !g_ptr_array_find_with_equal_func(files, file, g_str_equal, NULL))
                    g_ptr_array_add(files, g_steal_pointer(&file));
            }
        }
}

static bool copy_problem(const char *name, const char *example, GError **error)
{
    g_autofree char *problems = find_problems();
    char *source = find_example(problems, example, error);
    if (!source)
        return false;
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(files, source);
    if (!*name || *name == '-' || strchr(name, '/'))
        return brio_refuse(error, NULL, "\"%s\" cannot name a problem. Give a plain name, such as my-cavity.",
                           name);
    if (g_mkdir(name, 0777) != 0)
        return errno == EEXIST
                   ? brio_refuse(error, NULL, "./%s is there already. Move it away, or choose another name.",
                                 name)
                   : brio_file_fail(name, error);
    for (guint i = 0; i < files->len; i++) {
        const char *file = files->pdata[i];
        if (!g_str_has_prefix(file, problems))
            continue;
        g_autofree char *copy = i == 0 ? g_strdup_printf("%s/%s.ini", name, name)
                                       : g_strconcat(name, file + strlen(problems), NULL);
        if (!copy_file(file, copy, error))
            return false;
        add_named_files(file, files);
    }
    return true;
}

int new_problem(const char *name, const char *example)
{
    GError *error = NULL;
    g_autofree char *stem =
        g_strndup(name, strlen(name) - (g_str_has_suffix(name, ".ini") ? strlen(".ini") : 0));
    if (!copy_problem(stem, example ? example : DEFAULT_EXAMPLE, &error)) {
        const int status =
            g_error_matches(error, BRIO_ERROR, BRIO_ERROR_OUTPUT) ? EXIT_FAILED : EXIT_BAD_INPUT;
        refuse(error);
        return status;
    }
    printf("Wrote the problem %s. To solve it:\n\n    brio run %s/%s.ini\n", stem, stem, stem);
    return EXIT_SOLVED;
}
