/* Has the program gmsh mesh a .geo script, with those of the problem's parameters that the script names. */
#include "file.h"

#include <glib.h>
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

enum { MOST_INCLUDED = 64 };

struct script {
    brio_context *context;
    const char *path;
    GPtrArray *names; /* of the parameters */
    GArray *values;
    GHashTable *seen; /* words */
    int included;
};

static brio_status find_parameters(struct script *script, const char *path, const char *text);

static brio_status follow_include(struct script *script, const char *path, const char *name)
{
    g_autofree char *included = path_beside(path, name);
    struct pool pool = {0};
    struct contents contents;
    brio_status status = BRIO_OK;
    if (included && script->included++ < MOST_INCLUDED && !load_file(included, &pool, &contents))
        status = find_parameters(script, included, contents.data);
    pool_free(&pool);
    return status;
}

static brio_status try_word(struct script *script, const char *word)
{
    double value = NAN;
    if (g_hash_table_add(script->seen, g_strdup(word)) && brio_parameter(script->context, word, &value))
        return BRIO_FAILED;
    if (!isnan(value)) {
        g_ptr_array_add(script->names, g_strdup(word));
        g_array_append_val(script->values, value);
    }
    return BRIO_OK;
}

/* Just past the first `ending`, or at the end of the text. */
static const char *after(const char *text, const char *ending)
{
    const char *found = strstr(text, ending);
    return found ? found + strlen(ending) : text + strlen(text);
}

/* Goes through the words outside comments and quotes. */
static brio_status find_parameters(struct script *script, const char *path, const char *text)
{
    brio_status status = BRIO_OK;
    while (*text && status == BRIO_OK) {
        const char *start = text;
        while (g_ascii_isalnum(*text) || *text == '_' || (*text == '.' && text > start))
            text++;
        g_autofree char *word = g_strndup(start, text - start);
        const char *quote = text + strspn(text, " \t");
        if (strcmp(word, "Include") == 0 && *quote == '"') {
            g_autofree char *name = g_strndup(quote + 1, strcspn(quote + 1, "\""));
            status = follow_include(script, path, name);
        } else if (*word) {
            status = try_word(script, word);
        } else if (g_str_has_prefix(text, "//") || g_str_has_prefix(text, "/*")) {
            text = after(text + 2, text[1] == '/' ? "\n" : "*/");
        } else {
            text = *text == '"' ? after(text + 1, "\"") : text + 1;
        }
    }
    return status;
}

/* Sets the parameters, runs the user's script, and prints what has become of them. */
static char *wrapper_of(const struct script *script)
{
    GString *text = g_string_new(NULL);
    for (guint p = 0; p < script->names->len; p++) {
        char number[G_ASCII_DTOSTR_BUF_SIZE];
        g_string_append_printf(
            text, "%s = %s;\n", (char *)script->names->pdata[p],
            g_ascii_dtostr(number, sizeof number, g_array_index(script->values, double, p)));
    }
    g_autofree char *path = g_canonicalize_filename(script->path, NULL);
    g_string_append_printf(text, "Include \"%s\";\n", path);
    for (guint p = 0; p < script->names->len; p++)
        g_string_append_printf(text, "Printf(\"brio %u = %%.17g\", %s);\n", p,
                               (char *)script->names->pdata[p]);
    return g_string_free(text, FALSE);
}

/* A script that assigns to a parameter would make a mesh that does not follow it. */
static brio_status check_parameters(const struct script *script, const char *output)
{
    for (guint p = 0; p < script->names->len; p++) {
        g_autofree char *label = g_strdup_printf("brio %u = ", p);
        const char *name = script->names->pdata[p];
        const char *found = strstr(output, label);
        const double given = g_array_index(script->values, double, p);
        const double used = found ? g_ascii_strtod(found + strlen(label), NULL) : given;
        if (fabs(used - given) > 1e-12 * fabs(given))
            return brio_fail(
                script->context, "file",
                "%s sets %s to %g, but the problem's parameter %s is %g. To let the problem set it, "
                "write DefineConstant[%s = %g]; in the script. If they are two things, rename one.",
                script->path, name, used, name, given, name, used);
    }
    return BRIO_OK;
}

static brio_status run_gmsh(const struct script *script, const char *wrapper, const char *mesh)
{
    const char *command[] = {"gmsh",    wrapper, "-3",   "-nt", "1",  "-v", "3",
                             "-format", "msh41", "-bin", "-o",  mesh, NULL};
    g_autofree char *output = NULL;
    g_autofree char *errors = NULL;
    g_autoptr(GError) error = NULL;
    int status = 0;
    /* Gmsh may be built with MPI, and must not take itself for a rank of this run. */
    g_auto(GStrv) environment = g_get_environ();
    for (char **entry = environment; *entry; entry++)
        if (g_str_has_prefix(*entry, "OMPI_") || g_str_has_prefix(*entry, "PMI"))
            **entry = '_';
    if (!g_spawn_sync(NULL, (char **)command, environment, G_SPAWN_SEARCH_PATH, NULL, NULL, &output, &errors,
                      &status, &error))
        return brio_fail(script->context, "file",
                         "%s needs the program gmsh. Install it, or name a .msh file. (%s)", script->path,
                         error->message);
    const char *first = strstr(errors, "Error   : ");
    if (first) {
        first += strlen("Error   : ");
        return brio_fail(script->context, "file", "Gmsh cannot mesh %s: %.*s", script->path,
                         (int)strcspn(first, "\n\033"), first);
    }
    if (status != 0)
        return brio_fail(script->context, "file", "Gmsh failed on %s. Run `gmsh -3` on it to see why.",
                         script->path);
    return check_parameters(script, output);
}

static brio_status mesh_in_folder(const struct script *script, const char *folder, struct pool *pool,
                                  struct contents *contents)
{
    g_autofree char *wrapper = g_build_filename(folder, "model.geo", NULL);
    g_autofree char *mesh = g_build_filename(folder, "model.msh", NULL);
    g_autofree char *text = wrapper_of(script);
    g_autoptr(GError) error = NULL;
    if (!g_file_set_contents(wrapper, text, -1, &error))
        return brio_fail(script->context, "file", "%s", error->message);
    if (run_gmsh(script, wrapper, mesh))
        return BRIO_FAILED;
    if (load_file(mesh, pool, contents))
        return brio_fail(script->context, "file",
                         "Gmsh saved no mesh of %s. Take any Exit or Abort out of it.", script->path);
    return BRIO_OK;
}

static void remove_folder(const char *folder)
{
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    for (const char *name; files && (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_remove(path);
    }
    g_rmdir(folder);
}

brio_status gmsh_mesh_script(brio_context *context, struct pool *pool, struct contents *contents)
{
    const char *path = brio_option_text(context, "file");
    g_autofree char *lower_case = g_ascii_strdown(path, -1);
    if (!g_str_has_suffix(lower_case, ".geo") || g_str_has_prefix(contents->data, "$MeshFormat"))
        return BRIO_OK;
    g_autofree char *whole_path = g_canonicalize_filename(path, NULL);
    if (strchr(whole_path, '"'))
        return brio_fail(context, "file", "Gmsh cannot take a path with a quote in it. Rename %s.",
                         whole_path);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    struct script script = {context, path, names, values, seen, 0};
    if (find_parameters(&script, path, contents->data))
        return BRIO_FAILED;
    g_autoptr(GError) error = NULL;
    g_autofree char *folder = g_dir_make_tmp("brio-XXXXXX", &error);
    if (!folder)
        return brio_fail(context, "file", "%s", error->message);
    const brio_status status = mesh_in_folder(&script, folder, pool, contents);
    remove_folder(folder);
    return status;
}
