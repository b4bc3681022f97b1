/* The cards that make elements. */
#include "../common/cells.h"
#include "deck.h"

#include <stdlib.h>
#include <string.h>

/* A type is one of these, then its number of nodes, and then letters that do not change its form. */
static const struct family_of_types {
    const char *starts;
    int dim;
    bool is_shell;
} families[] = {
    {"C3D DC3D AC3D DCC3D EC3D FC3D F3D Q3D EMC3D COH3D GK3D SC CSS", 3, false},
    {"CPS CPE CPEG CAX CGAX C2D DC2D DCAX DCC2D DCCAX AC2D ACAX EMC2D COH2D COHAX WARP2D", 2, false},
    {"S DS STRI M3D R3D SFM3D", 2, true},
    {"T2D T3D R2D RAX RB2D RB3D DC1D DCC1D AC1D", 1, false},
};

/* Springs, masses, connectors and the like, which are no part of a domain. */
static const char ignored[] =
    "MASS ROTARYI HEATCAP SPRING DASHPOT CONN DCOUP GAP DGAP JOINT ITT ITS CIN ACIN";

/* What follows the first of the words that a text starts with, or NULL. */
static const char *after_start(const char *text, const char *words, bool needs_digit)
{
    for (const char *word = words; *word; word += strspn(word, " ")) {
        const size_t length = strcspn(word, " ");
        if (strncmp(text, word, length) == 0 && (!needs_digit || g_ascii_isdigit(text[length])))
            return text + length;
        word += length;
    }
    return NULL;
}

/* Returns the number of nodes, or 0. A beam's name has the dimension of space, and then 2 if it is quadratic.
 */
static int classify(const char *name, int *dim, bool *is_shell)
{
    const char *rest = after_start(name, "B2 B3 PIPE2 PIPE3 ELBOW3 SAX DSAX MAX", true);
    *dim = 1;
    if (rest)
        return *rest == '2' ? 3 : 2;
    for (size_t f = 0; f < G_N_ELEMENTS(families); f++) {
        rest = after_start(name, families[f].starts, true);
        *dim = families[f].dim;
        *is_shell = families[f].is_shell;
        if (rest)
            return strcmp(name, "STRI65") == 0 ? 6 : (int)MIN(strtol(rest, NULL, 10), 1000);
    }
    return 0;
}

/* The nodes after the vertices, or NULL if the shape has no element with that many. */
static const char *middles_of(enum shape_name name, int count)
{
    if (count == count_nodes(name, 1, false))
        return "";
    if (count == count_nodes(name, 2, true))
        return usual_middles(name);
    if (count == 9 && name == QUAD)
        return "01 12 23 30 0123";
    if (count == 27 && name == BRICK)
        return "01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0154 1265 2376 0374";
    return NULL;
}

static const struct element_type *make_type(struct deck *deck, const struct card *card, const char *name)
{
    int dim = 0;
    struct element_type *type = listing_take(deck->listing, 1, sizeof *type);
    const int count = type ? classify(name, &dim, &type->is_shell) : 0;
    for (enum shape_name shape = LINE; shape < SHAPE_COUNT && count > 0; shape++) {
        const char *middles = shape_named(shape)->dim == dim ? middles_of(shape, count) : NULL;
        type->name = shape;
        if (middles && layout_of_words(&deck->listing->kinds, shape, middles, &type->layout))
            return type;
    }
    fail_at(deck, &card->line,
            "the element TYPE \"%.40s\" is not supported. Write the solid, plane, shell or beam element that "
            "has its nodes, such as C3D8 or CPS4",
            name);
    return NULL;
}

/* NULL for a type that is left out, and after a failure. */
static const struct element_type *type_of(struct deck *deck, const struct card *card)
{
    g_autofree char *name = g_ascii_strup(parameter(card, "TYPE") ? parameter(card, "TYPE") : "", -1);
    if (after_start(name, ignored, false) || strcmp(name, "D") == 0) {
        deck->has_gaps = true;
        return NULL;
    }
    const struct element_type *type = g_hash_table_lookup(deck->types, name);
    if (!type && (type = make_type(deck, card, name)))
        g_hash_table_insert(deck->types, g_steal_pointer(&name), (void *)type);
    return type;
}

static void add_element(struct deck *deck, const struct deck_element *element, struct set *set)
{
    set_place(deck, ELEMENTS, element->label, (int)deck->elements->len);
    g_array_append_vals(deck->elements, element, 1);
    if (set)
        g_array_append_val(set->members, element->label);
}

/* The nodes of an element may go on over several lines, and any more on the last are passed over, as
 * CalculiX does. Returns the next line. */
static guint read_element(struct deck *deck, const struct card *card, guint index,
                          const struct element_type *type, struct set *set)
{
    struct fields fields = fields_of(deck, data_line(deck, card, index++));
    int32_t *nodes = listing_take_numbers(deck->listing, type->layout.count);
    const struct deck_element element = {
        {deck->scope, next_integer(&fields, 0)}, type, nodes, fields.line, -1};
    int count = 0;
    while (count < type->layout.count && is_going(deck)) {
        if (fields.rest) {
            nodes[count] = next_integer(&fields, INT32_MIN);
            count += nodes[count] != INT32_MIN;
        } else if (index < card->count &&
                   (type->layout.count > 8 || g_str_has_suffix(fields.line->text, ","))) {
            fields = fields_of(deck, data_line(deck, card, index++));
        } else {
            fail_at(deck, element.line, "element %d has %d nodes, but its TYPE has %d", element.label.number,
                    count, type->layout.count);
        }
    }
    add_element(deck, &element, set);
    return index;
}

void play_element(struct deck *deck, const struct card *card)
{
    struct set *set = set_of_card(deck, card, ELEMENTS);
    const struct element_type *type = type_of(deck, card);
    for (guint index = 0; type && index < card->count && is_going(deck);)
        index = read_element(deck, card, index, type, set);
}

/* A line has an element, and for up to three directions: how many copies, and the steps in the numbers of
 * their nodes and of themselves. */
static void copy_element(struct deck *deck, const struct line *line, struct set *set)
{
    struct fields fields = fields_of(deck, line);
    const int place = find_place(deck, ELEMENTS, (struct label){deck->scope, next_integer(&fields, 0)});
    int32_t numbers[3][3];
    double total = 1;
    for (int k = 0; k < 3; k++) {
        for (int i = 0; i < 3; i++)
            numbers[k][i] = next_integer(&fields, 1);
        numbers[k][0] = MAX(numbers[k][0], 1);
        total *= numbers[k][0];
    }
    if (place < 0)
        fail_at(deck, line, "the element to copy is not defined before this line");
    if (!spend(deck, line, 8 * (int64_t)MIN(total, 1e15)))
        return;
    const struct deck_element master = g_array_index(deck->elements, struct deck_element, place);
    if (set)
        g_array_append_val(set->members, master.label);
    for (int64_t copy = 1; copy < (int64_t)total; copy++) {
        int64_t shifts[3] = {0};
        for (int64_t k = 0, rest = copy; k < 3; rest /= numbers[k++][0])
            for (int i = 1; i < 3; i++)
                shifts[i] += rest % numbers[k][0] * numbers[k][i];
        int32_t *nodes = listing_take_numbers(deck->listing, master.type->layout.count);
        for (int n = 0; nodes && n < master.type->layout.count; n++)
            nodes[n] = (int32_t)(master.nodes[n] + shifts[1]);
        const struct label label = {deck->scope, (int32_t)(master.label.number + shifts[2])};
        add_element(deck, &(struct deck_element){label, master.type, nodes, line, -1}, set);
    }
}

void play_elgen(struct deck *deck, const struct card *card)
{
    struct set *set = set_of_card(deck, card, ELEMENTS);
    for (guint i = 0; i < card->count && is_going(deck); i++)
        copy_element(deck, data_line(deck, card, i), set);
}

/* The middle node of a line comes second, but some programs write it last. */
static void put_middle_last(const struct listing *listing, int32_t nodes[3])
{
    double(*x)[3] = listing->coordinates;
    if (distance_between(x[nodes[0]], x[nodes[1]]) <= distance_between(x[nodes[0]], x[nodes[2]]))
        memcpy(nodes, (int32_t[]){nodes[0], nodes[2], nodes[1]}, 3 * sizeof *nodes);
}

/* An element that is defined again has its later nodes. */
void list_elements(struct deck *deck)
{
    if (deck->elements->len == 0 && deck->has_gaps)
        listing_fail(deck->listing, "the file has only springs, masses or the like, which are no cells");
    for (guint e = 0; e < deck->elements->len && is_going(deck); e++) {
        struct deck_element *element = &g_array_index(deck->elements, struct deck_element, e);
        const struct layout *layout = &element->type->layout;
        if (find_place(deck, ELEMENTS, element->label) != (int)e)
            continue;
        int32_t nodes[27] = {0};
        for (int n = 0; n < layout->count; n++) {
            nodes[n] = find_place(deck, NODES, (struct label){element->label.scope, element->nodes[n]});
            if (nodes[n] < 0)
                fail_at(deck, element->line, "element %d has node %d, which no *NODE defines",
                        element->label.number, element->nodes[n]);
        }
        if (element->type->name == LINE && layout->count == 3 && is_going(deck))
            put_middle_last(deck->listing, nodes);
        element->listed = deck->listing->element_count;
        listing_add_listed(deck->listing, (uint32_t)element->label.number, layout, nodes);
    }
}
