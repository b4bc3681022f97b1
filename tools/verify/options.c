/* The options that a component is tried with: the user's, and guesses for the others that it needs. */
#include "verify/suite.h"
#include "verify/tables.h"

#include <string.h>

enum { MOST_GUESSES = 300 };

const brio_option *find_option(const BrioComponent *component, const char *key)
{
    g_autofree char *spelling = brio_key_spelling(key);
    g_autofree char *word = g_strndup(spelling, strcspn(spelling, " "));
    g_autofree char *wanted = g_strconcat(word, strchr(spelling, ' ') ? " *" : "", NULL);
    for (const brio_option *row = component->abi.options; row && row->name; row++) {
        g_autofree char *name = brio_key_spelling(row->name);
        if (g_str_equal(name, wanted))
            return row;
    }
    return NULL;
}

static bool takes_key(const BrioComponent *component, const char *key, GPtrArray *names)
{
    g_autofree char *spelling = brio_key_spelling(key);
    bool takes = find_option(component, key) != NULL;
    for (const brio_option *row = component->abi.options; row && row->name; row++)
        g_ptr_array_add(names, (gpointer)row->name);
    for (const brio_coefficient *row = coefficients_of(component); row && row->name; row++) {
        g_autofree char *name = brio_key_spelling(row->name);
        takes |= g_str_equal(name, spelling);
        g_ptr_array_add(names, (gpointer)row->name);
    }
    const brio_equation *equation = equation_of(component);
    for (const brio_field *field = equation ? equation->fields : NULL; field && field->name; field++) {
        g_autofree char *name = brio_key_spelling(field->name);
        takes |= g_str_equal(name, spelling);
        g_ptr_array_add(names, (gpointer)field->name);
    }
    return takes || tables_extension(component);
}

bool check_settings(const BrioLibrary *library, const BrioSection *settings, GError **error)
{
    BRIO_FOR_EACH (const BrioEntry, entry, settings->entries) {
        g_autoptr(GPtrArray) names = g_ptr_array_new();
        bool is_taken = false;
        for (guint c = 0; c < library->components->len; c++)
            is_taken |= takes_key(library->components->pdata[c], entry->key, names);
        g_autofree char *suggestion = brio_suggestion(entry->key, names);
        g_autofree char *list = brio_name_list(names);
        if (!is_taken)
            return brio_refuse(error, entry->location, "the plugin has no option \"%s\".%s It takes: %s",
                               entry->key, suggestion, list);
    }
    return true;
}

static bool is_family(const brio_option *row)
{
    return strchr(row->name, ' ') != NULL;
}

bool lacks_options(const Subject *subject)
{
    for (const brio_option *row = subject->component->abi.options; row && row->name; row++)
        if (is_family(row) || (!row->fallback && row->type <= BRIO_OPTION_FILE))
            return subject->settings->entries->len == 0;
    return false;
}

/* The texts to try for an option, with "" for none. `ordinal` makes those of different options differ. */
static GPtrArray *guesses_for(const Subject *subject, const brio_option *row, int ordinal)
{
    static const char *const variations[] = {
        [BRIO_OPTION_FORMULA_OF_XYZ] = " + x/8", [BRIO_OPTION_FORMULA_OF_XI] = " + sin(xi)"};
    GPtrArray *texts = g_ptr_array_new_with_free_func(g_free);
    if (subject->component->abi.kind == BRIO_KIND_STUDY && !row->fallback && !is_family(row) &&
        !brio_section_find(subject->settings, row->name)) {
        g_ptr_array_add(texts, g_strdup(guess_for_study(row)));
        return texts;
    }
    const bool is_open = !is_family(row) && !brio_section_find(subject->settings, row->name) &&
                         row->type > BRIO_OPTION_FILE && (size_t)row->type <= BRIO_OPTION_FIELD;
    if (!is_open || row->fallback)
        g_ptr_array_add(texts, g_strdup(""));
    if (!is_open || (row->fallback && *row->fallback))
        return texts;
    if (row->type >= BRIO_OPTION_GEOMETRY) {
        g_ptr_array_add(texts, g_strdup("any"));
        return texts;
    }

    const bool is_whole = row->type == BRIO_OPTION_INTEGER || row->type == BRIO_OPTION_INTEGERS;
    const bool is_single = row->type == BRIO_OPTION_INTEGER || row->type == BRIO_OPTION_NUMBER;
    const char *variation = variations[row->type] ? variations[row->type] : "";
    g_autoptr(GString) list = g_string_new(NULL);
    for (int i = 0; i < 3; i++) {
        if (is_single)
            g_string_truncate(list, 0);
        const double number = is_whole ? 2 + i : (0.4 + 0.3 * ordinal) * (is_single ? 1 + 3 * i : 1 + i / 4.);
        g_string_append_printf(list, "%s%g%s", list->len ? ", " : "", number, variation);
        g_ptr_array_add(texts, g_strdup(list->str));
    }
    return texts;
}

/* The digits of `index` choose a guess for each option. NULL if it is past the last combination. */
static BrioSection *combine(const Subject *subject, int index)
{
    const brio_component *abi = &subject->component->abi;
    BrioSection *section = brio_section_new(brio_kind_name(abi->kind), "", abi->name);
    BRIO_FOR_EACH (const BrioEntry, entry, subject->settings->entries)
        if (find_option(subject->component, entry->key))
            brio_section_put(section, entry->key, entry->text, entry->location, entry->folder);
    for (const brio_option *row = abi->options; row && row->name; row++) {
        g_autoptr(GPtrArray) texts = guesses_for(subject, row, (int)(row - abi->options));
        const char *text = texts->pdata[index % texts->len];
        g_autofree char *location = g_strdup_printf("with the guess %s = %s", row->name, text);
        if (*text)
            brio_section_put(section, row->name, text, location, ".");
        index /= (int)texts->len;
    }
    if (index > 0)
        g_clear_pointer(&section, brio_section_free);
    return section;
}

/* 2 if the component works with the options, 1 if it only starts, else 0. */
static int score(const Subject *subject, const BrioSection *options)
{
    g_autoptr(TestCase) test = test_case_new(subject, options);
    return test_start(test) ? 1 + subject->use(test) : 0;
}

BrioSection *choose_options(const Subject *subject)
{
    int best = 0;
    int best_score = 0;
    BrioSection *second = combine(subject, 1);
    const int count = second ? MOST_GUESSES : 0;
    g_clear_pointer(&second, brio_section_free);
    for (int index = 0; index < count && best_score < 2; index++) {
        BrioSection *options = combine(subject, index);
        if (!options)
            break;
        const int reached = score(subject, options);
        brio_section_free(options);
        best = reached > best_score ? index : best;
        best_score = MAX(best_score, reached);
    }
    return combine(subject, best);
}
