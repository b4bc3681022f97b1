/* Turns the sets and the surfaces of an input file into groups.
 *
 * One of an instance is called INSTANCE.NAME. NAME alone means all those of that name, unless the assembly
 * has one of its own. A member that is not defined is passed over, as Abaqus does. */
#include "deck.h"

#include <string.h>

enum sort { NODE_SET, ELEMENT_SET, SURFACE };

static const char *const faces[SHAPE_COUNT][6] = {
    [LINE] = {"0", "1"},
    [TRIANGLE] = {"01", "12", "20"},
    [QUAD] = {"01", "12", "23", "30"},
    [TETRAHEDRON] = {"012", "031", "132", "230"},
    [BRICK] = {"0123", "4765", "0451", "1562", "2673", "3740"},
    [PRISM] = {"012", "354", "0341", "1452", "2530"},
    [PYRAMID] = {"0123", "041", "142", "243", "340"},
};

struct group {
    const char *name;
    int32_t number; /* of its elements; 0 until it has some */
    GArray *nodes;
};

struct grouping {
    struct deck *deck;
    GHashTable *groups; /* by sort and folded name */
    GPtrArray *ordered;
    GHashTable *outer_surfaces; /* the folded names of those of the assembly */
};

static void free_group(void *group)
{
    g_array_unref(((struct group *)group)->nodes);
    g_free(group);
}

static struct group *group_named(struct grouping *grouping, enum sort sort, const char *name)
{
    g_autofree char *folded = g_ascii_strup(name, -1);
    g_autofree char *key = g_strdup_printf("%d%s", sort, folded);
    struct group *group = g_hash_table_lookup(grouping->groups, key);
    if (group)
        return group;
    group = g_new(struct group, 1);
    *group = (struct group){listing_decode(grouping->deck->listing, name, strlen(name)), 0,
                            g_array_new(FALSE, FALSE, sizeof(int32_t))};
    g_hash_table_insert(grouping->groups, g_steal_pointer(&key), group);
    g_ptr_array_add(grouping->ordered, group);
    return group;
}

/* Stores the groups that something of a scope belongs to. Returns how many there are. */
static int find_groups(struct grouping *grouping, enum sort sort, int scope, const char *name,
                       struct group *groups[2])
{
    const struct deck *deck = grouping->deck;
    g_autofree char *folded = g_ascii_strup(name, -1);
    const bool is_hidden = sort == SURFACE
                               ? g_hash_table_contains(grouping->outer_surfaces, folded)
                               : find_set(deck, sort == NODE_SET ? NODES : ELEMENTS, 0, name) != NULL;
    int count = 0;
    if (scope == 0 || !is_hidden)
        groups[count++] = group_named(grouping, sort, name);
    g_autofree char *whole = g_strconcat(deck->scopes->pdata[scope], ".", name, NULL);
    if (scope > 0)
        groups[count++] = group_named(grouping, sort, whole);
    return count;
}

static int32_t number_of(struct deck *deck, struct group *group)
{
    if (group->number == 0)
        group->number = listing_add_group(deck->listing, group->name);
    return group->number;
}

/* A face is Sn. A shell's edges are En, or in CalculiX S3 to S6; its other sides are the element itself. With
 * no side, a solid gives those of its faces that are on the outside. */
static void add_side(struct deck *deck, const struct line *line, const struct deck_element *element,
                     const char *side, int32_t group)
{
    static const char *const whole[] = {"SPOS", "SNEG", "SP", "SN", NULL};
    struct listing *listing = deck->listing;
    const struct element_type *type = element->type;
    const char *const *words = faces[type->name];
    const size_t letters = strcspn(side, "123456");
    int index = side[letters] && !side[letters + 1] && letters > 0 ? side[letters] - '1' : 6;
    if (type->is_shell && *side == 'S' && index < 6)
        index -= 2;
    if (index < 0 || g_strv_contains(whole, side) || (!*side && (type->is_shell || type->name == LINE))) {
        listing_enrol(listing, element->listed, group);
    } else if (!*side) {
        const int first = listing->element_count;
        for (int face = 0; face < 6 && words[face]; face++)
            listing_add_side(listing, element->listed, words[face], group);
        for (int e = first; e < listing->element_count; e++)
            listing->elements[e].is_only_if_outer = true;
    } else if (index < 6 && words[index]) {
        listing_add_side(listing, element->listed, words[index], group);
    } else {
        fail_at(deck, line, "element %d, a %s, has no side \"%.20s\"", element->label.number,
                shape_named(type->name)->name, side);
    }
}

/* `side` is NULL for the members themselves. */
static void add_members(struct deck *deck, enum family family, const GArray *members, const struct line *line,
                        const char *side, struct group *group)
{
    for (guint i = 0; i < members->len && is_going(deck); i++) {
        const int32_t place = find_place(deck, family, g_array_index(members, struct label, i));
        if (place < 0 && family == ELEMENTS && !deck->has_gaps) {
            listing_warn(
                deck->listing,
                "\"%.80s\" has element %d, which no *ELEMENT defines. Check that the mesh has no hole.",
                group->name, g_array_index(members, struct label, i).number);
            deck->has_gaps = true;
        }
        if (place < 0)
            continue;
        if (family == NODES)
            g_array_append_val(group->nodes, place);
        else if (side)
            add_side(deck, line, &g_array_index(deck->elements, struct deck_element, place), side,
                     number_of(deck, group));
        else
            listing_enrol(deck->listing, g_array_index(deck->elements, struct deck_element, place).listed,
                          number_of(deck, group));
    }
}

static void add_surface_line(struct deck *deck, const struct surface *surface, enum family family,
                             const struct line *line, struct group *group)
{
    char word[WORD_SIZE];
    char side[WORD_SIZE];
    struct fields fields = fields_of(deck, line);
    next_word(&fields, word);
    next_word(&fields, side);
    g_autofree char *folded = g_ascii_strup(side, -1);
    g_autoptr(GArray) members = g_array_new(FALSE, FALSE, sizeof(struct label));
    if (*word && spend(deck, line, 1))
        gather(deck, line, family, surface->scope, word, members);
    struct set *set = find_set(deck, family, surface->scope, word);
    if (set && *word == '_')
        set->is_internal = true;
    if (strcmp(folded, "INTERIOR") != 0 && strcmp(folded, "EDGE") != 0)
        add_members(deck, family, members, line, folded, group);
}

/* Surfaces that are analytical, or made of other surfaces, are left out. */
static void add_surface(struct grouping *grouping, const struct surface *surface)
{
    const struct card *card = surface->card;
    const char *name = parameter(card, "NAME");
    const char *type = parameter(card, "TYPE") ? parameter(card, "TYPE") : "ELEMENT";
    const bool is_of_nodes = g_ascii_strcasecmp(type, "NODE") == 0;
    if (!name || !*name || parameter(card, "COMBINE") || parameter(card, "CROP") ||
        (!is_of_nodes && g_ascii_strcasecmp(type, "ELEMENT") != 0))
        return;
    struct group *groups[2];
    for (int g = find_groups(grouping, SURFACE, surface->scope, name, groups) - 1; g >= 0; g--)
        for (guint i = 0; i < card->count && is_going(grouping->deck); i++)
            add_surface_line(grouping->deck, surface, is_of_nodes ? NODES : ELEMENTS,
                             data_line(grouping->deck, card, i), groups[g]);
}

static void add_sets(struct grouping *grouping, enum family family)
{
    struct deck *deck = grouping->deck;
    for (guint s = 0; s < deck->sets[family]->len && is_going(deck); s++) {
        const struct set *set = deck->sets[family]->pdata[s];
        struct group *groups[2];
        const int count = set->is_internal ? 0
                                           : find_groups(grouping, family == NODES ? NODE_SET : ELEMENT_SET,
                                                         set->scope, set->name, groups);
        for (int g = 0; g < count; g++)
            add_members(deck, family, set->members, NULL, NULL, groups[g]);
    }
}

void list_groups(struct deck *deck)
{
    g_autoptr(GHashTable) groups = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) ordered = g_ptr_array_new_with_free_func(free_group);
    g_autoptr(GHashTable) outer_surfaces = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    struct grouping grouping = {deck, groups, ordered, outer_surfaces};
    for (guint s = 0; s < deck->surfaces->len; s++) {
        const struct surface *surface = &g_array_index(deck->surfaces, struct surface, s);
        if (surface->scope == 0 && parameter(surface->card, "NAME"))
            g_hash_table_add(outer_surfaces, g_ascii_strup(parameter(surface->card, "NAME"), -1));
    }
    for (guint s = 0; s < deck->surfaces->len && is_going(deck); s++)
        add_surface(&grouping, &g_array_index(deck->surfaces, struct surface, s));
    add_sets(&grouping, ELEMENTS);
    add_sets(&grouping, NODES);
    for (guint g = 0; g < ordered->len; g++) {
        const struct group *group = ordered->pdata[g];
        const int count = (int)group->nodes->len;
        int32_t *nodes = count > 0 ? listing_take_numbers(deck->listing, count) : NULL;
        if (nodes)
            listing_add_node_set(deck->listing,
                                 (struct node_set){group->name, count,
                                                   memcpy(nodes, group->nodes->data, count * sizeof *nodes),
                                                   0});
    }
}
