/* Finding components by kind and name. */
#include "plugin/registry.h"

#include "base/transport.h"

#include <string.h>

const BrioLibrary *brio_registry_open(BrioRegistry *registry, const char *path)
{
    BrioLibrary *library = g_hash_table_lookup(registry->libraries, path);
    if (!library) {
        library = brio_library_open(path);
        g_hash_table_insert(registry->libraries, library->path, library);
    }
    return library;
}

static int compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static GPtrArray *files_in(const char *folder)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));)
        if (g_str_has_suffix(name, ".so") && strcmp(name, BRIO_TRANSPORT_FILE) != 0)
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

GPtrArray *brio_registry_libraries(BrioRegistry *registry)
{
    GPtrArray *libraries = g_ptr_array_new();
    BRIO_FOR_EACH (const char, folder, registry->folders) {
        g_autoptr(GPtrArray) paths = files_in(folder);
        BRIO_FOR_EACH (const char, path, paths)
            g_ptr_array_add(libraries, (gpointer)brio_registry_open(registry, path));
    }
    return libraries;
}

static const BrioComponent *find_in_file(BrioRegistry *registry, const char *path, int kind, const char *name)
{
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return NULL;
    return brio_library_find(brio_registry_open(registry, path), kind, name);
}

static const BrioComponent *find_in_folders(BrioRegistry *registry, int kind, const char *name)
{
    const BrioComponent *found = NULL;
    for (guint f = 0; !found && f < registry->folders->len; f++) {
        const char *folder = registry->folders->pdata[f];
        g_autofree char *likeliest = name ? g_strdup_printf("%s/%s.so", folder, name) : NULL;
        if (name && !strchr(name, '/') && (found = find_in_file(registry, likeliest, kind, name)))
            break;
        g_autoptr(GPtrArray) paths = files_in(folder);
        for (guint i = 0; !found && i < paths->len; i++)
            found = find_in_file(registry, paths->pdata[i], kind, name);
    }
    return found;
}

const BrioComponent *brio_registry_find(BrioRegistry *registry, int kind, const char *name)
{
    if (!registry->chosen)
        return find_in_folders(registry, kind, name);
    const BrioComponent *found = NULL;
    for (guint i = 0; !found && i < registry->chosen->len; i++)
        if (strchr(registry->chosen->pdata[i], '/'))
            found = find_in_file(registry, registry->chosen->pdata[i], kind, name);
    if (!found && kind != BRIO_ANY_KIND && registry->open_kinds >> kind & 1)
        return find_in_folders(registry, kind, name);
    for (guint i = 0; !found && i < registry->chosen->len; i++) {
        const char *item = registry->chosen->pdata[i];
        if (strchr(item, '/') || (name && strcmp(item, name) != 0))
            continue;
        /* Asking for the kind outright would open every file whenever the item is of another. */
        const BrioComponent *any = find_in_folders(registry, name ? kind : BRIO_ANY_KIND, item);
        found = any ? brio_library_find(any->library, kind, item) : NULL;
    }
    return found;
}

void brio_registry_add_names(BrioRegistry *registry, int kind, GPtrArray *names)
{
    g_autoptr(GPtrArray) libraries = brio_registry_libraries(registry);
    BRIO_FOR_EACH (const BrioLibrary, library, libraries)
        BRIO_FOR_EACH (const BrioComponent, component, library->components)
            if (kind == BRIO_ANY_KIND || (int)component->abi.kind == kind)
                g_ptr_array_add(names, (gpointer)component->abi.name);
}

static bool refuse_missing(BrioRegistry *registry, int kind, const char *name, const char *location,
                           GError **error)
{
    const char *what = kind == BRIO_ANY_KIND ? "plugin" : brio_kind_name(kind);
    if (find_in_folders(registry, kind, name))
        return brio_refuse(error, location,
                           "the %s \"%s\" is not among those that [plugins] loads. Add it to \"load\".", what,
                           name);

    g_autoptr(GPtrArray) libraries = brio_registry_libraries(registry);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autofree char *file = g_strdup_printf("/%s.so", name);
    BRIO_FOR_EACH (const BrioLibrary, library, libraries)
        if (library->rejection && g_str_has_suffix(library->path, file))
            return brio_refuse(error, location, "%s was rejected: %s", library->path, library->rejection);
    brio_registry_add_names(registry, kind, names);
    g_autofree char *suggestion = brio_suggestion(name, names);
    g_autofree char *list = brio_name_list(names);
    return brio_refuse(error, location, "there is no %s \"%s\".%s Those found are: %s", what, name,
                       suggestion, list);
}

const BrioComponent *brio_registry_require(BrioRegistry *registry, int kind, const char *name,
                                           const char *location, GError **error)
{
    const BrioComponent *found = brio_registry_find(registry, kind, name);
    g_autofree char *lower_case = g_ascii_strdown(name, -1);
    if (!found)
        found = brio_registry_find(registry, kind, lower_case);
    if (!found)
        refuse_missing(registry, kind, name, location, error);
    return found;
}

const BrioComponent *brio_registry_choose(BrioRegistry *registry, brio_kind kind, const BrioSection *section,
                                          const char *key, const char *fallback, GError **error)
{
    if (!fallback || brio_section_find(section, key)) {
        const BrioEntry *entry = brio_section_require(section, key, error);
        return entry ? brio_registry_require(registry, (int)kind, entry->text, entry->location, error) : NULL;
    }
    const BrioComponent *found = brio_registry_find(registry, (int)kind, fallback);
    if (!found)
        found = brio_registry_find(registry, (int)kind, NULL);
    return found ? found
                 : brio_registry_require(registry, (int)kind, fallback, section ? section->location : NULL,
                                         error);
}

void brio_registry_use(BrioRegistry *registry, const BrioComponent *component)
{
    if (!g_ptr_array_find(registry->used, component, NULL))
        g_ptr_array_add(registry->used, (gpointer)component);
}
