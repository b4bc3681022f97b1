/* The keys of one section, checked against their schemas and read as their types. */
#include "plugin/options.h"

#include "formula/lexer.h"

#include <string.h>

typedef struct {
    const char *text; /* the entry's own, the default, or `path` */
    char *path;
    GArray *numbers;
    const BrioFunction *function;
} Value;

struct BrioOptions {
    const BrioSection *section;
    const BrioInterpreter *interpreter;
    GArray *schema;
    GHashTable *values;   /* a key's spelling -> Value */
    GHashTable *families; /* "point" -> its members' keys */
    unsigned traits;
};

static void free_value(gpointer data)
{
    Value *value = data;
    g_free(value->path);
    g_clear_pointer(&value->numbers, g_array_unref);
    g_free(value);
}

BrioOptions *brio_options_new(const BrioSection *section, const BrioInterpreter *interpreter)
{
    BrioOptions *options = g_new0(BrioOptions, 1);
    options->section = section;
    options->interpreter = interpreter;
    options->schema = g_array_new(FALSE, FALSE, sizeof(brio_option));
    options->values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_value);
    options->families =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
    return options;
}

void brio_options_free(BrioOptions *options)
{
    if (!options)
        return;
    g_array_unref(options->schema);
    g_hash_table_unref(options->families);
    g_hash_table_unref(options->values);
    g_free(options);
}

const brio_option *brio_options_row(const BrioOptions *options, const char *key)
{
    g_autofree char *spelling = brio_key_spelling(key);
    char *space = strchr(spelling, ' ');
    if (space)
        memcpy(space, " *", sizeof " *");
    BRIO_FOR_EACH_ELEMENT (const brio_option, row, options->schema) {
        g_autofree char *name = brio_key_spelling(row->name);
        if (strcmp(name, spelling) == 0)
            return row;
    }
    return NULL;
}

void brio_options_allow_one(BrioOptions *options, brio_option option)
{
    if (!brio_options_row(options, option.name))
        g_array_append_val(options->schema, option);
}

void brio_options_allow(BrioOptions *options, const brio_option *schema)
{
    for (; schema && schema->name; schema++)
        brio_options_allow_one(options, *schema);
}

void brio_options_let_pass(BrioOptions *options, const brio_option *schema)
{
    for (; schema && schema->name; schema++)
        brio_options_allow_one(options, (brio_option){schema->name, BRIO_OPTION_TEXT, "", schema->help});
}

void brio_options_let_all_pass(BrioOptions *options)
{
    BRIO_FOR_EACH (const BrioEntry, entry, options->section->entries)
        brio_options_allow_one(options, (brio_option){entry->key, BRIO_OPTION_TEXT, "", ""});
}

static bool refuse_key(const BrioOptions *options, const BrioEntry *entry, const char *owner, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    BRIO_FOR_EACH_ELEMENT (const brio_option, row, options->schema)
        g_ptr_array_add(names, (gpointer)row->name);
    g_autofree char *word = g_strndup(entry->key, strcspn(entry->key, " "));
    g_autofree char *family = g_strconcat(word, " *", NULL);
    const bool is_member = strchr(entry->key, ' ') && brio_nearest_name(family, names);
    g_autofree char *suggestion = brio_suggestion(is_member ? family : entry->key, names);
    g_autofree char *list = brio_name_list(names);
    return brio_refuse(error, entry->location, "%s has no option \"%s\".%s %s takes: %s",
                       options->section->title, entry->key, suggestion, owner ? owner : "It", list);
}

static bool read_numbers(const BrioOptions *options, brio_option_type type, Value *value, GError **error)
{
    value->numbers = options->interpreter->numbers(options->interpreter->data, type, value->text, error);
    if (!value->numbers)
        return false;
    if (value->numbers->len != 1 && (type == BRIO_OPTION_NUMBER || type == BRIO_OPTION_INTEGER))
        return brio_refuse(error, NULL, "one number is needed, not %u.%s", value->numbers->len,
                           brio_has_tight_comma(value->text) ? " For a decimal comma, write a point." : "");
    BRIO_FOR_EACH_ELEMENT (double, number, value->numbers) {
        if (!isfinite(*number))
            return brio_refuse(error, NULL, "\"%s\" is not a finite number. Check the formula.", value->text);
        if (type != BRIO_OPTION_INTEGER && type != BRIO_OPTION_INTEGERS)
            continue;
        if (fabs(*number) > G_MAXINT)
            return brio_refuse(error, NULL, "%g is over the limit of %d. Choose less.", *number, G_MAXINT);
        if (fabs(*number - round(*number)) > 1e-12 * fabs(*number))
            return brio_refuse(error, NULL, "a whole number is needed, not %.15g. Try round(...).", *number);
        *number = round(*number);
    }
    return true;
}

static bool read_value(BrioOptions *options, const brio_option *row, const char *key, const BrioEntry *entry,
                       GError **error)
{
    Value *value = g_new0(Value, 1);
    const char *text = entry ? entry->text : row->fallback;
    value->path = entry && row->type == BRIO_OPTION_FILE ? brio_entry_path(entry, text) : NULL;
    value->text = value->path ? value->path : text;
    g_hash_table_insert(options->values, brio_key_spelling(key), value);
    if (row->type >= BRIO_OPTION_FORMULA)
        return (value->function = brio_options_parse(options, key, row->type, text, error)) != NULL;
    return row->type <= BRIO_OPTION_FILE || read_numbers(options, row->type, value, error) ||
           brio_options_blame(options, key, error);
}

static void enrol_member(BrioOptions *options, const brio_option *row, const BrioEntry *entry)
{
    g_autofree char *family = g_strndup(row->name, strcspn(row->name, " "));
    GPtrArray *members = g_hash_table_lookup(options->families, family);
    if (!members) {
        members = g_ptr_array_new_with_free_func(g_free);
        g_hash_table_insert(options->families, g_steal_pointer(&family), members);
    }
    g_ptr_array_add(members, brio_key_spelling(entry->key));
}

/* Reads the keys that were typed and that have a row. */
static bool read_entries(BrioOptions *options, bool by_type, GError **error)
{
    static const brio_option as_text = {.type = BRIO_OPTION_TEXT};
    g_hash_table_remove_all(options->families);
    BRIO_FOR_EACH (const BrioEntry, entry, options->section->entries) {
        const brio_option *row = brio_options_row(options, entry->key);
        const bool is_member = row && strchr(row->name, ' ');
        if (is_member)
            enrol_member(options, row, entry);
        if (row && (*entry->text || is_member) &&
            !read_value(options, by_type ? row : &as_text, entry->key, entry, error))
            return false;
    }
    return true;
}

void brio_options_preview(BrioOptions *options)
{
    read_entries(options, false, NULL);
}

bool brio_options_check(BrioOptions *options, const char *owner, GError **error)
{
    BRIO_FOR_EACH (const BrioEntry, entry, options->section->entries)
        if (!brio_options_row(options, entry->key))
            return refuse_key(options, entry, owner, error);

    BRIO_FOR_EACH_ELEMENT (const brio_option, row, options->schema) {
        const char *text = brio_section_text(options->section, row->name);
        if (strchr(row->name, ' ') || (text && *text))
            continue;
        if (!row->fallback)
            return brio_refuse(error, brio_options_location(options, row->name), "%s needs \"%s = ...\": %s",
                               options->section->title, row->name, row->help ? row->help : "");
        if (*row->fallback && !read_value(options, row, row->name, NULL, error))
            return false;
    }
    return read_entries(options, true, error);
}

static const Value *find_value(const BrioOptions *options, const char *key)
{
    static const Value absent;
    g_autofree char *spelling = brio_key_spelling(key);
    const Value *value = g_hash_table_lookup(options->values, spelling);
    return value ? value : &absent;
}

const char *brio_options_text(const BrioOptions *options, const char *key)
{
    return find_value(options, key)->text;
}

int brio_options_numbers(const BrioOptions *options, const char *key, int capacity, double *numbers)
{
    const GArray *found = find_value(options, key)->numbers;
    const int count = found ? (int)found->len : 0;
    for (int i = 0; i < MIN(count, capacity); i++)
        numbers[i] = g_array_index(found, double, i);
    return count;
}

double brio_options_number(const BrioOptions *options, const char *key)
{
    double number = 0;
    brio_options_numbers(options, key, 1, &number);
    return number;
}

const BrioFunction *brio_options_function(const BrioOptions *options, const char *key)
{
    return find_value(options, key)->function;
}

const char *brio_options_member(BrioOptions *options, const char *family, int index)
{
    g_autofree char *word = g_strndup(family, strcspn(family, " "));
    const GPtrArray *members = g_hash_table_lookup(options->families, word);
    return members && index >= 0 ? brio_item_or_null(members, index) : NULL;
}

const BrioFunction *brio_options_parse(BrioOptions *options, const char *key, brio_option_type type,
                                       const char *text, GError **error)
{
    const BrioFunction *function =
        options->interpreter->function(options->interpreter->data, type, text, error);
    if (function)
        options->traits |= function->traits;
    else
        brio_options_blame(options, key, error);
    return function;
}

unsigned brio_options_traits(const BrioOptions *options)
{
    return options->traits;
}

const BrioSection *brio_options_section(const BrioOptions *options)
{
    return options->section;
}

const char *brio_options_location(const BrioOptions *options, const char *key)
{
    const BrioEntry *entry = key ? brio_section_find(options->section, key) : NULL;
    return entry ? entry->location : options->section->location;
}

bool brio_options_in_range(const BrioOptions *options, const char *key, double least, double most,
                           GError **error)
{
    double number = least;
    brio_options_numbers(options, key, 1, &number);
    if (number >= least && number <= most)
        return true;
    return brio_refuse(error, brio_options_location(options, key), "%s is %g, but must be at %s %g.", key,
                       number, number < least ? "least" : "most", number < least ? least : most);
}

bool brio_options_positive(const BrioOptions *options, const char *key, GError **error)
{
    double number = 1;
    brio_options_numbers(options, key, 1, &number);
    return number > 0 || brio_refuse(error, brio_options_location(options, key),
                                     "%s is %g, but must be above 0.", key, number);
}

int brio_options_word(const BrioOptions *options, const char *key, const char *const *words, GError **error)
{
    const char *text = brio_options_text(options, key);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; words[i]; i++) {
        if (g_ascii_strcasecmp(text, words[i]) == 0)
            return i;
        g_ptr_array_add(names, (gpointer)words[i]);
    }
    g_autofree char *suggestion = brio_suggestion(text, names);
    g_autofree char *list = brio_name_list(names);
    brio_refuse(error, brio_options_location(options, key), "%s cannot be \"%s\".%s It is one of: %s", key,
                text, suggestion, list);
    return -1;
}

bool brio_options_blame(const BrioOptions *options, const char *key, GError **error)
{
    return brio_blame(error, brio_options_location(options, key), key);
}
