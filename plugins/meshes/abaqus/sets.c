/* The cards that make sets. Names are the same in upper and lower case. */
#include "deck.h"

#include <string.h>

static const char *const keywords[FAMILY_COUNT] = {"NSET", "ELSET"};

static char *key_of(const struct deck *deck, int scope, const char *name)
{
    g_autofree char *whole = g_strconcat(deck->scopes->pdata[scope], scope > 0 ? "." : "", name, NULL);
    return g_ascii_strup(whole, -1);
}

struct set *find_set(const struct deck *deck, enum family family, int scope, const char *name)
{
    g_autofree char *key = key_of(deck, scope, name);
    return g_hash_table_lookup(deck->named_sets[family], key);
}

struct set *set_of_card(struct deck *deck, const struct card *card, enum family family)
{
    const char *name = parameter(card, keywords[family]);
    if (!name || !*name)
        return NULL;
    struct set *set = find_set(deck, family, deck->scope, name);
    if (set)
        return set;
    set = g_new(struct set, 1);
    *set = (struct set){name, deck->scope, false, g_array_new(FALSE, FALSE, sizeof(struct label))};
    g_ptr_array_add(deck->sets[family], set);
    g_hash_table_insert(deck->named_sets[family], key_of(deck, deck->scope, name), set);
    return set;
}

void free_set(void *set)
{
    g_array_unref(((struct set *)set)->members);
    g_free(set);
}

/* 0 if there is none. */
static int scope_named(const struct deck *deck, const char *name, size_t length)
{
    g_autofree char *key = g_ascii_strup(name, (gssize)length);
    return GPOINTER_TO_INT(g_hash_table_lookup(deck->scope_numbers, key));
}

void gather(struct deck *deck, const struct line *line, enum family family, int scope, const char *word,
            GArray *members)
{
    struct label label = {scope, 0};
    const char *dot = strrchr(word, '.');
    const int instance = dot ? scope_named(deck, word, dot - word) : 0;
    if (to_integer(instance > 0 ? dot + 1 : word, &label.number)) {
        label.scope = instance > 0 ? instance : scope;
        g_array_append_val(members, label);
        return;
    }
    const struct set *set = find_set(deck, family, scope, word);
    if (!set)
        set = find_set(deck, family, 0, word);
    if (!set)
        fail_at(deck, line, "\"%.80s\" is neither a number nor an *%s that is defined before this line", word,
                keywords[family]);
    else if (set->members != members && spend(deck, line, set->members->len))
        g_array_append_vals(members, set->members->data, set->members->len);
}

/* A range that runs far beyond the last number stands for all from its first. */
static void generate(struct deck *deck, struct fields *fields, enum family family, struct label label,
                     struct set *set)
{
    enum { FAR = 100000 };
    label.number = next_integer(fields, 0);
    int64_t last = next_integer(fields, label.number);
    int32_t step = next_integer(fields, 1);
    step += step == 0;
    deck->has_gaps |= family == ELEMENTS;
    if (last < label.number || step < 0)
        fail_at(deck, fields->line,
                "GENERATE needs a first number, a last that is no less, and a positive step");
    if (last - deck->greatest[family] > FAR && deck->greatest[family] > 0)
        last = MAX(deck->greatest[family], label.number);
    if (!is_going(deck) || !spend(deck, fields->line, (last - label.number) / step))
        return;
    for (int64_t number = label.number; number <= last; number += step) {
        label.number = (int32_t)number;
        g_array_append_val(set->members, label);
    }
}

static struct set *play_set(struct deck *deck, const struct card *card, enum family family)
{
    struct set *set = set_of_card(deck, card, family);
    const char *instance = parameter(card, "INSTANCE");
    const int scope = instance ? scope_named(deck, instance, strlen(instance)) : deck->scope;
    if (!set)
        fail_at(deck, &card->line, "*%s needs %s=NAME", keywords[family], keywords[family]);
    if (instance && scope == 0)
        fail_at(deck, &card->line, "no *INSTANCE before this line has the name \"%.80s\"", instance);
    for (guint i = 0; set && i < card->count && is_going(deck); i++) {
        struct fields fields = fields_of(deck, data_line(deck, card, i));
        if (parameter(card, "GENERATE") || parameter(card, "GEN")) {
            generate(deck, &fields, family, (struct label){scope, 0}, set);
            continue;
        }
        while (fields.rest && is_going(deck)) {
            char word[WORD_SIZE];
            next_word(&fields, word);
            if (*word)
                gather(deck, fields.line, family, scope, word, set->members);
        }
    }
    return set;
}

void play_elset(struct deck *deck, const struct card *card)
{
    play_set(deck, card, ELEMENTS);
}

/* With ELSET, it has the nodes of those elements too. */
void play_nset(struct deck *deck, const struct card *card)
{
    struct set *set = play_set(deck, card, NODES);
    g_autoptr(GArray) elements = g_array_new(FALSE, FALSE, sizeof(struct label));
    if (set && parameter(card, "ELSET"))
        gather(deck, &card->line, ELEMENTS, deck->scope, parameter(card, "ELSET"), elements);
    for (guint i = 0; set && i < elements->len && spend(deck, &card->line, 8); i++) {
        const int place = find_place(deck, ELEMENTS, g_array_index(elements, struct label, i));
        const struct deck_element *element =
            place < 0 ? NULL : &g_array_index(deck->elements, struct deck_element, place);
        for (int n = 0; element && n < element->type->layout.count; n++)
            g_array_append_vals(set->members, &((struct label){element->label.scope, element->nodes[n]}), 1);
    }
}
