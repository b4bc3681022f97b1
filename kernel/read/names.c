/* Defining names, and reading what they stand for on demand. */
#include "read/names.h"

#include "input/characters.h"

#include <string.h>

static const char *const reserved[] = {"x", "y", "z", "t", NULL};

static void free_definition(gpointer data)
{
    BrioDefinition *definition = data;
    g_clear_error(&definition->cycle);
    g_clear_error(&definition->failure);
    g_free(definition);
}

BrioReader *brio_reader_new(BrioModel *model, BrioEvaluators *evaluators)
{
    BrioReader reader = {.model = model, .evaluators = evaluators};
    reader.definitions = g_hash_table_new_full(NULL, NULL, NULL, free_definition);
    reader.spellings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    reader.formulas = g_hash_table_new(NULL, NULL);
    reader.results = brio_numbers_new();
    reader.lists = g_hash_table_new(NULL, NULL);
    for (int kind = 0; kind < BRIO_NO_NAME; kind++)
        reader.names[kind] = g_hash_table_new(g_str_hash, g_str_equal);
    return g_memdup2(&reader, sizeof reader);
}

void brio_reader_free(BrioReader *reader)
{
    for (int kind = 0; kind < BRIO_NO_NAME; kind++)
        g_hash_table_unref(reader->names[kind]);
    g_hash_table_unref(reader->definitions);
    g_hash_table_unref(reader->spellings);
    g_hash_table_unref(reader->formulas);
    g_hash_table_unref(reader->lists);
    g_array_unref(reader->results);
    g_clear_pointer(&reader->macros, g_ptr_array_unref);
    g_free(reader);
}

void brio_names_define(BrioReader *reader, BrioNameKind kind, const char *name, BrioDefinition definition)
{
    g_hash_table_insert(reader->definitions, definition.object, g_memdup2(&definition, sizeof definition));
    if (kind == BRIO_NO_NAME || g_hash_table_contains(reader->names[kind], name))
        return;
    g_hash_table_insert(reader->names[kind], (gpointer)name, definition.object);
    g_autofree char *folded = brio_text_folded(name);
    if (!g_strv_contains(reserved, folded) && !g_hash_table_contains(reader->spellings, folded))
        g_hash_table_insert(reader->spellings, g_steal_pointer(&folded), (gpointer)name);
}

void *brio_names_find(const BrioReader *reader, BrioNameKind kind, const char *name)
{
    for (int other = 0; other < BRIO_NO_NAME; other++)
        if (g_hash_table_contains(reader->names[other], name))
            return g_hash_table_lookup(reader->names[kind], name);
    g_autofree char *folded = brio_text_folded(name);
    const char *spelling = g_hash_table_lookup(reader->spellings, folded);
    return spelling ? g_hash_table_lookup(reader->names[kind], spelling) : NULL;
}

bool brio_names_resolve(BrioReader *reader, const void *object, GError **error)
{
    BrioDefinition *definition = g_hash_table_lookup(reader->definitions, object);
    if (definition && definition->stage == BRIO_UNTOUCHED) {
        definition->stage = BRIO_BEGUN;
        definition->resolve(reader, definition, &definition->failure);
        definition->stage = BRIO_DONE;
    }
    if (!definition)
        return true;
    const GError *obstacle = definition->stage == BRIO_BEGUN ? definition->cycle : definition->failure;
    if (obstacle)
        g_propagate_error(error, g_error_copy(obstacle));
    return !obstacle;
}

bool brio_names_check_free(const BrioReader *reader, const char *name, const char *location, GError **error)
{
    const BrioParameter *parameter = g_hash_table_lookup(reader->names[BRIO_PARAMETER_NAME], name);
    const BrioField *field = g_hash_table_lookup(reader->names[BRIO_FIELD_NAME], name);
    if (g_strv_contains(reserved, name))
        return brio_refuse(error, location, "\"%s\" is a coordinate or the time. Choose another name.", name);
    if (parameter || field)
        return brio_refuse(error, location, "the name \"%s\" is already taken, at %s. Choose another.", name,
                           parameter ? parameter->entry->location : field->section->location);
    return true;
}

bool brio_names_check_result(const BrioReader *reader, const char *name, GError **error)
{
    const BrioParameter *parameter = g_hash_table_lookup(reader->names[BRIO_PARAMETER_NAME], name);
    const BrioField *field = g_hash_table_lookup(reader->names[BRIO_FIELD_NAME], name);
    if (field || (parameter && !parameter->varies))
        return brio_refuse(error, field ? field->section->location : parameter->entry->location,
                           "the name \"%s\" is already taken by a result of a study. Choose another.", name);
    return parameter || brio_names_check_free(reader, name, NULL, error);
}

size_t brio_split_component(const char *name, const char **suffix)
{
    const char *mark = strrchr(name, '_');
    const size_t length = mark ? strlen(mark + 1) : 0;
    const bool is_number = length > 0 && length <= 3 && strspn(mark + 1, "0123456789") == length;
    if (!is_number && (length == 0 || length > 2 || strspn(mark + 1, "xyz") != length))
        return 0;
    *suffix = mark + 1;
    return mark - name;
}

int brio_component_index(const char *suffix, int count)
{
    const int first = g_ascii_isdigit(*suffix) ? (int)strtol(suffix, NULL, 10) - 1 : *suffix - 'x';
    if (!suffix[1] || g_ascii_isdigit(*suffix))
        return first < count ? first : -1;
    const int side = count == 4 || count == 9 ? (int)sqrt(count) : 0;
    const int second = suffix[1] - 'x';
    return first < side && second < side ? first * side + second : -1;
}
