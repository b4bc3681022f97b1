/* The keys of one section of a problem file. */
#include "input/characters.h"
#include "input/document.h"

#include <string.h>

static void free_entry(gpointer data)
{
    BrioEntry *entry = data;
    g_free(entry->key);
    g_free(entry->text);
    g_free(entry->aside);
    g_free(entry->location);
    g_free(entry);
}

BrioSection *brio_section_new(const char *kind, const char *name, const char *location)
{
    BrioSection *section = g_new(BrioSection, 1);
    section->kind = g_strdup(kind);
    section->name = g_strdup(name);
    section->title = g_strdup_printf("[%s%s%s]", kind, *name ? " " : "", name);
    section->location = g_strdup(location);
    section->entries = g_ptr_array_new_with_free_func(free_entry);
    section->by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return section;
}

void brio_section_free(BrioSection *section)
{
    g_free(section->kind);
    g_free(section->name);
    g_free(section->title);
    g_free(section->location);
    g_ptr_array_unref(section->entries);
    g_hash_table_unref(section->by_key);
    g_free(section);
}

char *brio_key_spelling(const char *key)
{
    char *spelling = g_strdup(key);
    for (char *at = spelling; *at && *at != ' '; at++)
        *at = *at == '_' ? '-' : g_ascii_tolower(*at);
    return spelling;
}

static char *index_key(const BrioSection *section, const char *key)
{
    g_autofree char *visible = brio_text_visible(key);
    const bool is_place = g_ascii_strcasecmp(visible, "on") == 0 || g_ascii_strcasecmp(visible, "at") == 0;
    const bool users_name = strcmp(section->kind, "parameters") == 0 ||
                            strcmp(section->kind, "define") == 0 ||
                            (strcmp(section->kind, "dirichlet") == 0 && !is_place);
    return users_name ? g_steal_pointer(&visible) : brio_key_spelling(visible);
}

const BrioEntry *brio_section_find(const BrioSection *section, const char *key)
{
    g_autofree char *spelling = section ? index_key(section, key) : NULL;
    return section ? g_hash_table_lookup(section->by_key, spelling) : NULL;
}

const char *brio_section_text(const BrioSection *section, const char *key)
{
    const BrioEntry *entry = brio_section_find(section, key);
    return entry ? entry->text : NULL;
}

const BrioEntry *brio_section_require(const BrioSection *section, const char *key, GError **error)
{
    const BrioEntry *found = brio_section_find(section, key);
    if (found)
        return found;
    g_autoptr(GPtrArray) keys = g_ptr_array_new();
    for (guint i = 0; i < section->entries->len; i++)
        g_ptr_array_add(keys, ((BrioEntry *)section->entries->pdata[i])->key);
    const char *slip = brio_nearest_name(key, keys);
    if (slip)
        brio_refuse(error, brio_section_find(section, slip)->location,
                    "%s has no option \"%s\". Did you mean \"%s\"?", section->title, slip, key);
    else
        brio_refuse(error, section->location, "%s needs a line \"%s = ...\".", section->title, key);
    return NULL;
}

BrioEntry *brio_section_put(BrioSection *section, const char *key, const char *text, const char *location,
                            const char *folder)
{
    BrioEntry *entry = (BrioEntry *)brio_section_find(section, key);
    if (!entry) {
        entry = g_new0(BrioEntry, 1);
        entry->key = brio_text_visible(key);
        g_ptr_array_add(section->entries, entry);
        g_hash_table_insert(section->by_key, index_key(section, key), entry);
    }
    g_free(entry->text);
    g_free(entry->location);
    g_clear_pointer(&entry->aside, g_free);
    entry->location = g_strdup(location);
    entry->folder = g_intern_string(folder);
    /* A file's name may really have invisible characters. */
    g_autofree char *path = g_str_is_ascii(text) ? NULL : brio_entry_path(entry, text);
    entry->text = !path || g_file_test(path, G_FILE_TEST_EXISTS) ? g_strdup(text) : brio_text_visible(text);
    return entry;
}

bool brio_section_remove(BrioSection *section, const char *key)
{
    g_autofree char *spelling = index_key(section, key);
    gpointer entry = g_hash_table_lookup(section->by_key, spelling);
    return g_hash_table_remove(section->by_key, spelling) && g_ptr_array_remove(section->entries, entry);
}

char *brio_entry_path(const BrioEntry *entry, const char *name)
{
    g_autofree char *path = g_strdup(name);
    if (g_str_has_prefix(name, "~/"))
        return g_build_filename(g_get_home_dir(), name + 2, NULL);
    g_strdelimit(path, "\\", '/'); /* as typed on Windows */
    if (g_path_is_absolute(path) || strcmp(entry->folder, ".") == 0)
        return g_steal_pointer(&path);
    return g_build_filename(entry->folder, path, NULL);
}
