/* Plays the cards of an input file, with its parts and their instances. */
#include "deck.h"

#include <string.h>

static void refuse_card(struct deck *deck, const struct card *card)
{
    fail_at(deck, &card->line, "*%s is not supported. Have the nodes and elements written out in full",
            card->keyword);
}

static void note_surface(struct deck *deck, const struct card *card)
{
    const struct surface surface = {card, deck->scope};
    g_array_append_val(deck->surfaces, surface);
}

static void warn_of_joint(struct deck *deck, const struct card *card)
{
    if (deck->listing->merges == UNSAID && !deck->listing->warning[0])
        listing_warn(
            deck->listing,
            "line %d joins surfaces by a tie or by contact, which is not read. Only cells that share "
            "nodes are joined. Write merge = yes to join nodes that lie in one place, or merge = no.",
            card->line.number);
}

static void play(struct deck *deck, const struct card *card)
{
    static const struct {
        const char *keyword;
        void (*play)(struct deck *deck, const struct card *card);
    } players[] = {
        {"NODE", play_node},
        {"NGEN", play_ngen},
        {"NFILL", play_nfill},
        {"SYSTEM", play_system},
        {"ELEMENT", play_element},
        {"ELGEN", play_elgen},
        {"NSET", play_nset},
        {"ELSET", play_elset},
        {"SURFACE", note_surface},
        {"TIE", warn_of_joint},
        {"CONTACTPAIR", warn_of_joint},
        {"NCOPY", refuse_card},
        {"NMAP", refuse_card},
        {"ELCOPY", refuse_card},
        {"SYMMETRICMODELGENERATION", refuse_card},
    };
    if (!spend(deck, &card->line, 1 + card->count))
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(players); i++)
        if (strcmp(card->keyword, players[i].keyword) == 0)
            players[i].play(deck, card);
}

static bool is(const struct card *card, const char *keyword)
{
    return strcmp(card->keyword, keyword) == 0;
}

static const struct card *end_of(const struct deck *deck)
{
    return &g_array_index(deck->cards, struct card, deck->cards->len);
}

static void enter_scope(struct deck *deck, const struct card *card)
{
    const char *name = parameter(card, "NAME");
    if (!name || !g_hash_table_insert(deck->scope_numbers, g_ascii_strup(name, -1),
                                      GINT_TO_POINTER(deck->scopes->len)))
        fail_at(deck, &card->line, "*%s needs a NAME that no other has", card->keyword);
    deck->scope = (int)deck->scopes->len;
    g_ptr_array_add(deck->scopes, (char *)name);
}

static void leave_scope(struct deck *deck)
{
    deck->scope = 0;
    deck->placement = no_motion;
    deck->system = no_motion;
}

static void play_part(struct deck *deck, const struct card *part)
{
    for (const struct card *card = part + 1; card < end_of(deck) && !is(card, "ENDPART") && is_going(deck);
         card++)
        play(deck, card);
    deck->system = no_motion;
}

static void play_instance(struct deck *deck, GHashTable *parts, const struct card *card)
{
    g_autofree char *name = g_ascii_strup(parameter(card, "PART") ? parameter(card, "PART") : "", -1);
    const struct card *part = g_hash_table_lookup(parts, name);
    if (!part) {
        fail_at(deck, &card->line, "no *PART before this instance has the name \"%.80s\"", name);
        return;
    }
    leave_scope(deck);
    enter_scope(deck, card);
    place_instance(deck, card);
    play_part(deck, part);
}

/* In a file with no instances, each part stands once where it is. */
static void play_cards(struct deck *deck)
{
    const struct card *first = &g_array_index(deck->cards, struct card, 0);
    bool has_instances = false;
    for (const struct card *card = first; card < end_of(deck); card++)
        has_instances |= is(card, "INSTANCE");
    g_autoptr(GHashTable) parts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    bool is_skipping = false;
    for (const struct card *card = first; card < end_of(deck) && is_going(deck); card++) {
        if (is(card, "PART") && has_instances) {
            g_hash_table_insert(parts,
                                g_ascii_strup(parameter(card, "NAME") ? parameter(card, "NAME") : "", -1),
                                (void *)card);
            is_skipping = true;
        } else if (is(card, "PART")) {
            enter_scope(deck, card);
        } else if (is(card, "INSTANCE")) {
            play_instance(deck, parts, card);
        } else if (is(card, "ENDPART") || is(card, "ENDINSTANCE")) {
            leave_scope(deck);
            is_skipping = false;
        } else if (!is_skipping) {
            play(deck, card);
        }
    }
}

static struct deck new_deck(struct listing *listing)
{
    struct deck deck = {
        .listing = listing,
        .lines = g_array_new(FALSE, FALSE, sizeof(struct line)),
        .cards = g_array_new(FALSE, FALSE, sizeof(struct card)),
        .budget = BRIO_MAX_CELLS / 10,
        .scopes = g_ptr_array_new(),
        .scope_numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .elements = g_array_new(FALSE, FALSE, sizeof(struct deck_element)),
        .types = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .surfaces = g_array_new(FALSE, FALSE, sizeof(struct surface)),
    };
    g_array_set_clear_func(deck.cards, clear_card);
    g_ptr_array_add(deck.scopes, "");
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        deck.places[family] = g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref);
        deck.sets[family] = g_ptr_array_new_with_free_func(free_set);
        deck.named_sets[family] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    }
    leave_scope(&deck);
    return deck;
}

static void free_deck(struct deck *deck)
{
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        g_ptr_array_unref(deck->places[family]);
        g_ptr_array_unref(deck->sets[family]);
        g_hash_table_unref(deck->named_sets[family]);
    }
    g_array_unref(deck->lines);
    g_array_unref(deck->cards);
    g_ptr_array_unref(deck->scopes);
    g_hash_table_unref(deck->scope_numbers);
    g_array_unref(deck->elements);
    g_hash_table_unref(deck->types);
    g_array_unref(deck->surfaces);
}

void abaqus_parse(struct listing *listing, const char *data, size_t size)
{
    struct deck deck = new_deck(listing);
    read_cards(&deck, data, size);
    if (is_going(&deck))
        play_cards(&deck);
    list_elements(&deck);
    list_groups(&deck);
    free_deck(&deck);
}
