/* Which folders are searched and which plugins are available: [plugins], its sets, and the defaults. */
#include "base/limits.h"
#include "input/text.h"
#include "plugin/options.h"
#include "plugin/registry.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static const brio_option schema[] = {
    {"path", BRIO_OPTION_TEXT, "", "Folders to search first"},
    {"load", BRIO_OPTION_TEXT, "", "What is available: plugins, .so files, and \"any KIND\""},
    {"sets", BRIO_OPTION_TEXT, "", "Files with a [plugins] section of their own"},
    {0},
};

typedef struct {
    BrioRegistry *registry;
    GPtrArray *documents; /* the sets, which own the entries below */
    GPtrArray *loads;     /* the entries "load" */
    GHashTable *sets;     /* the real path of each set that was met -> whether it is still being read */
} Reading;

/* The folder of the program or the library that holds this code. */
static char *own_folder(void)
{
    Dl_info found = {0};
    const bool in_library = dladdr(schema, &found) && strstr(found.dli_fname, "libbrio.so");
    g_autofree char *file = realpath(in_library ? found.dli_fname : "/proc/self/exe", NULL);
    return g_path_get_dirname(file ? file : ".");
}

/* The first of these that exists beside our own folder; else the one that it was configured with. */
char *brio_shipped_plugin_folder(void)
{
    static const char *const relatives[] = {"plugins/.libs", "../plugins/.libs", BRIO_BIN_TO_PLUGINS, "brio"};
    g_autofree char *own = own_folder();
    for (size_t i = 0; i < G_N_ELEMENTS(relatives); i++) {
        g_autofree char *folder = g_canonicalize_filename(relatives[i], own);
        if (g_file_test(folder, G_FILE_TEST_IS_DIR))
            return g_steal_pointer(&folder);
    }
    return g_strdup(BRIO_PLUGIN_FOLDER);
}

static bool add_folders(BrioRegistry *registry, const BrioEntry *entry, GError **error)
{
    g_autoptr(GPtrArray) names = brio_text_list(entry->text);
    BRIO_FOR_EACH (const char, name, names) {
        char *folder = brio_entry_path(entry, name);
        g_ptr_array_add(registry->folders, folder);
        if (!g_file_test(folder, G_FILE_TEST_IS_DIR))
            return brio_refuse(error, entry->location,
                               "there is no folder %s. Names are relative to this file.", folder);
    }
    return true;
}

static bool read_section(Reading *reading, const BrioDocument *document, int depth, GError **error);

static bool read_set(Reading *reading, const BrioEntry *entry, const char *name, int depth, GError **error)
{
    g_autofree char *path = brio_entry_path(entry, name);
    char *identity = realpath(path, NULL);
    gpointer open = NULL;
    if (!identity)
        return brio_refuse(error, entry->location, "there is no file %s. Names are relative to this file.",
                           path);
    if (g_hash_table_lookup_extended(reading->sets, identity, NULL, &open) || depth > BRIO_MAX_NESTING) {
        free(identity);
        return (!open && depth <= BRIO_MAX_NESTING) ||
               brio_refuse(error, entry->location,
                           "the set %s leads back to itself: the sets form a cycle. Remove it here.", path);
    }
    g_hash_table_insert(reading->sets, identity, GINT_TO_POINTER(TRUE));
    BrioDocument *set = brio_document_read(path, error);
    if (!set)
        return false;
    g_ptr_array_add(reading->documents, set);
    if (!brio_document_find(set, "plugins", NULL))
        return brio_refuse(error, entry->location, "%s has no [plugins] section, so it is not a set.", path);
    const bool read = read_section(reading, set, depth + 1, error);
    g_hash_table_insert(reading->sets, g_strdup(identity), GINT_TO_POINTER(FALSE));
    return read;
}

static bool read_section(Reading *reading, const BrioDocument *document, int depth, GError **error)
{
    const BrioSection *section = brio_document_find(document, "plugins", NULL);
    if (!section)
        return true;
    g_autoptr(BrioOptions) options = brio_options_new(section, NULL);
    brio_options_allow(options, schema);
    if (!brio_options_check(options, NULL, error))
        return false;

    const BrioEntry *path = brio_section_find(section, "path");
    const BrioEntry *load = brio_section_find(section, "load");
    const BrioEntry *sets = brio_section_find(section, "sets");
    if (path && !add_folders(reading->registry, path, error))
        return false;
    if (load)
        g_ptr_array_add(reading->loads, (gpointer)load);
    if (!sets)
        return true;
    g_autoptr(GPtrArray) names = brio_text_list(sets->text);
    BRIO_FOR_EACH (const char, name, names)
        if (!read_set(reading, sets, name, depth, error))
            return false;
    return true;
}

/* The first file of that name in the folders, or NULL. */
static char *find_file(const BrioRegistry *registry, const char *name)
{
    BRIO_FOR_EACH (const char, folder, registry->folders) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&path);
    }
    return NULL;
}

/* What an item of "load" comes to: the whole path of a file, or a name, which is not yet opened. */
static char *resolve_load(BrioRegistry *registry, const BrioEntry *entry, const char *item, GError **error)
{
    if (!g_str_has_suffix(item, ".so") && !strchr(item, '/')) {
        g_autofree char *file = g_strconcat(item, ".so", NULL);
        g_autofree char *found = find_file(registry, file);
        if (found)
            return g_strdup(item);
        const BrioComponent *component =
            brio_registry_require(registry, BRIO_ANY_KIND, item, entry->location, error);
        return component ? g_strdup(component->abi.name) : NULL;
    }
    g_autofree char *beside = brio_entry_path(entry, item);
    g_autofree char *found = g_file_test(beside, G_FILE_TEST_EXISTS) ? NULL : find_file(registry, item);
    g_autofree char *path = g_canonicalize_filename(found ? found : beside, NULL);
    const BrioLibrary *library = brio_registry_open(registry, path);
    if (!library->rejection)
        return g_steal_pointer(&path);
    brio_refuse(error, entry->location, "%s was rejected: %s", path, library->rejection);
    return NULL;
}

/* "any solver": every plugin of a kind, of which a set cannot know which have been built. */
static bool open_kind(BrioRegistry *registry, const BrioEntry *entry, char *name, GError **error)
{
    brio_kind kind = BRIO_KIND_EQUATION;
    if (!brio_kind_parse(brio_text_strip(name), &kind, error))
        return brio_blame(error, entry->location, entry->key);
    registry->open_kinds |= 1U << kind;
    return true;
}

static bool load_item(BrioRegistry *registry, const BrioEntry *entry, char *item, GPtrArray *chosen,
                      GError **error)
{
    if (g_ascii_strncasecmp(item, "any ", strlen("any ")) == 0 && !g_str_has_suffix(item, ".so"))
        return open_kind(registry, entry, item + strlen("any "), error);
    char *resolved = resolve_load(registry, entry, item, error);
    if (resolved)
        g_ptr_array_add(chosen, resolved);
    return resolved != NULL;
}

static bool choose_loaded(BrioRegistry *registry, const GPtrArray *loads, GError **error)
{
    g_autoptr(GPtrArray) chosen = g_ptr_array_new_with_free_func(g_free);
    BRIO_FOR_EACH (const BrioEntry, entry, loads) {
        g_autoptr(GPtrArray) items = brio_text_list(entry->text);
        BRIO_FOR_EACH (char, item, items)
            if (!load_item(registry, entry, item, chosen, error))
                return false;
    }
    registry->chosen = loads->len ? g_steal_pointer(&chosen) : NULL;
    return true;
}

static void add_default_folders(BrioRegistry *registry)
{
    const char *variable = g_getenv("BRIO_PLUGIN_PATH");
    g_auto(GStrv) listed = g_strsplit(variable ? variable : "", ":", -1);
    for (int i = 0; listed[i]; i++)
        if (*listed[i])
            g_ptr_array_add(registry->folders, g_strdup(listed[i]));
    g_ptr_array_add(registry->folders, g_build_filename(g_get_home_dir(), ".local", "lib", "brio", NULL));
    g_ptr_array_add(registry->folders, brio_shipped_plugin_folder());

    /* A folder that is named twice would seem to repeat each of its plugins. */
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, free, NULL);
    for (guint i = 0; i < registry->folders->len;) {
        char *identity = realpath(registry->folders->pdata[i], NULL);
        if (identity && !g_hash_table_add(seen, identity))
            g_ptr_array_remove_index(registry->folders, i);
        else
            i++;
    }
}

BrioRegistry *brio_registry_new(const BrioDocument *document, GError **error)
{
    g_autoptr(BrioRegistry) registry = g_new0(BrioRegistry, 1);
    registry->folders = g_ptr_array_new_with_free_func(g_free);
    registry->libraries =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)brio_library_free);
    registry->used = g_ptr_array_new();
    registry->open_kinds = 1U << BRIO_KIND_STUDY | 1U << BRIO_KIND_EIGENSOLVER |
                           1U << BRIO_KIND_MESHER; /* whatever `load` lists */

    g_autoptr(GPtrArray) documents = g_ptr_array_new_with_free_func((GDestroyNotify)brio_document_free);
    g_autoptr(GPtrArray) loads = g_ptr_array_new();
    g_autoptr(GHashTable) sets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Reading reading = {registry, documents, loads, sets};
    if (document && !read_section(&reading, document, 0, error))
        return NULL;
    add_default_folders(registry);
    return choose_loaded(registry, loads, error) ? g_steal_pointer(&registry) : NULL;
}

void brio_registry_free(BrioRegistry *registry)
{
    g_ptr_array_unref(registry->folders);
    g_clear_pointer(&registry->chosen, g_ptr_array_unref);
    g_ptr_array_unref(registry->used);
    g_hash_table_unref(registry->libraries);
    g_free(registry);
}
