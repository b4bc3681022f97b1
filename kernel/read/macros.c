/* Reading the keys of [define], and guarding the use of a definition. */
#include "read/macros.h"

#include "formula/lexer.h"

#include <string.h>

/* Definitions that each use the one before twice would take for ever to read. */
enum { MOST_EXPANSIONS = 100000 };

static void free_macro(gpointer data)
{
    BrioMacro *macro = data;
    g_free(macro->name);
    g_strfreev(macro->arguments);
    g_free(macro);
}

/* A key is NAME, or NAME(A, B, ...). */
static bool read_key(BrioMacro *macro, GError **error)
{
    const char *key = macro->entry->key;
    const size_t length = strcspn(key, "(");
    macro->name = g_strstrip(g_strndup(key, length));
    bool is_sound = brio_is_name(macro->name) && (!key[length] || g_str_has_suffix(key, ")"));
    if (is_sound && key[length]) {
        g_autofree char *list = g_strndup(key + length + 1, strlen(key) - length - 2);
        macro->arguments = g_strsplit(list, ",", -1);
        is_sound = macro->arguments[0];
    }
    for (char **argument = macro->arguments; argument && *argument; argument++)
        g_strstrip(*argument);
    for (char **argument = macro->arguments; argument && *argument; argument++)
        is_sound = is_sound && brio_is_name(*argument) &&
                   !g_strv_contains((const char *const *)argument + 1, *argument);
    return is_sound ||
           brio_refuse(error, macro->entry->location,
                       "\"%s\" cannot be defined. Write a name, as in \"r = ...\"; or a name with "
                       "different arguments, as in \"f(a, b) = ...\".",
                       key);
}

static bool declare(BrioReader *reader, const BrioEntry *entry, GError **error)
{
    BrioMacro *macro = g_new0(BrioMacro, 1);
    macro->entry = entry;
    g_ptr_array_add(reader->macros, macro);
    if (!read_key(macro, error) || !brio_names_check_free(reader, macro->name, entry->location, error))
        return false;
    if (g_hash_table_contains(reader->names[BRIO_MACRO_NAME], macro->name) ||
        g_hash_table_contains(reader->names[BRIO_GEOMETRY_NAME], macro->name))
        return brio_refuse(error, entry->location, "the name \"%s\" is already taken. Choose another.",
                           macro->name);
    brio_names_define(reader, BRIO_MACRO_NAME, macro->name, (BrioDefinition){.object = macro});
    return true;
}

bool brio_macros_declare(BrioReader *reader, GError **error)
{
    const BrioSection *section = brio_document_find(reader->model->document, "define", NULL);
    reader->macros = g_ptr_array_new_with_free_func(free_macro);
    for (guint i = 0; section && i < section->entries->len; i++)
        if (!declare(reader, section->entries->pdata[i], error))
            return false;
    return true;
}

GHashTable *brio_macro_open(BrioReader *reader, BrioMacro *macro, int count, const BrioTensor *arguments,
                            GError **error)
{
    const int wanted = macro->arguments ? (int)g_strv_length(macro->arguments) : 0;
    if (macro->is_open)
        brio_refuse(error, macro->entry->location, "%s is defined by itself. Break the cycle.", macro->name);
    else if (count != wanted)
        brio_refuse(error, NULL, "%s takes %d argument%s, not %d: it is defined as %s.", macro->name, wanted,
                    wanted == 1 ? "" : "s", count, macro->entry->key);
    else if (++reader->expansions > MOST_EXPANSIONS)
        brio_refuse(error, macro->entry->location,
                    "the definitions use each other over %d times in one formula. Pass a part that is used "
                    "often as an argument.",
                    MOST_EXPANSIONS);
    if (*error)
        return NULL;
    GHashTable *aliases = g_hash_table_new(g_str_hash, g_str_equal);
    for (int i = 0; i < count && macro->arguments; i++)
        g_hash_table_insert(aliases, macro->arguments[i], (gpointer)&arguments[i]);
    macro->is_open = true;
    return aliases;
}

bool brio_macro_close(BrioMacro *macro, const GPtrArray *parsed, BrioTensor *value, GError **error)
{
    macro->is_open = false;
    if (parsed && parsed->len > BRIO_MAX_ENTRIES)
        brio_refuse(error, NULL, "a definition has at most %d components.", BRIO_MAX_ENTRIES);
    if (!parsed || *error) {
        if ((*error)->code == BRIO_ERROR_UNPLACED)
            g_prefix_error(error, "in %s, defined at %s: ", macro->name, macro->entry->location);
        return false;
    }
    value->count = (int)parsed->len;
    memcpy(value->at, parsed->pdata, parsed->len * sizeof(BrioNode));
    return true;
}
