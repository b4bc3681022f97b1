/* Reads the mesh of an input file of Abaqus or CalculiX.
 *
 * The file is first cut into cards, with its includes in place. The cards are then played in order, and those
 * of a part once for each of its instances. Each instance is a scope, with numbers and names of its own. */
#ifndef ABAQUS_DECK_H
#define ABAQUS_DECK_H

#include "../core/reader.h"

#include <glib.h>

void abaqus_parse(struct listing *listing, const char *data, size_t size);

/* The rest is what the parts of the parser share. */
struct line {
    const char *text;
    const char *file; /* NULL for the main one */
    int number;
};

/* A keyword line and its data lines. */
struct card {
    char *keyword; /* in upper case, without blanks */
    char **parameters;
    struct line line;
    guint first; /* of the deck's lines */
    guint count;
};

/* A node or an element by its number in a scope. The scope of the whole model is 0. */
struct label {
    int32_t scope;
    int32_t number;
};

enum family { NODES, ELEMENTS, FAMILY_COUNT };

struct set {
    const char *name; /* as it was first written, without its scope */
    int scope;
    bool is_internal; /* it only serves to define a surface */
    GArray *members;  /* of struct label */
};

struct element_type {
    enum shape_name name;
    bool is_shell;
    struct layout layout;
};

struct deck_element {
    struct label label;
    const struct element_type *type;
    const int32_t *nodes; /* their numbers in the element's scope */
    const struct line *line;
    int listed; /* its place in the listing, once it has one */
};

struct surface {
    const struct card *card;
    int scope;
};

/* x -> matrix x + shift */
struct motion {
    double matrix[3][3];
    double shift[3];
};

struct deck {
    struct listing *listing;
    GArray *lines;
    GArray *cards;
    int64_t budget; /* of nodes, elements and members; it keeps a small file from making a huge mesh */

    GPtrArray *scopes;               /* the names of the instances, after "" */
    GHashTable *scope_numbers;       /* by folded name */
    GPtrArray *places[FAMILY_COUNT]; /* [scope]: a number -> its node in the listing, or its element here */
    int32_t greatest[FAMILY_COUNT];  /* number so far */
    GArray *elements;
    bool has_gaps; /* sets may rightly have undefined elements: some were left out, or a range was given */
    GHashTable *types; /* by name */
    GPtrArray *sets[FAMILY_COUNT];
    GHashTable *named_sets[FAMILY_COUNT]; /* by folded name, after that of the scope and a dot */
    GArray *surfaces;

    int scope;
    struct motion placement; /* of the instance */
    struct motion system;    /* of *SYSTEM */
};

static inline bool is_going(const struct deck *deck)
{
    return !listing_failed(deck->listing);
}

/* cards.c */
void read_cards(struct deck *deck, const char *data, size_t size);
void clear_card(void *card);
__attribute__((format(printf, 3, 4))) void fail_at(struct deck *deck, const struct line *line,
                                                   const char *format, ...);

/* Takes from the budget, and says whether to go on. */
bool spend(struct deck *deck, const struct line *line, int64_t amount);

/* The value of a parameter: "" if it has none, and NULL if it is absent. */
const char *parameter(const struct card *card, const char *name);

static inline const struct line *data_line(const struct deck *deck, const struct card *card, guint index)
{
    return &g_array_index(deck->lines, struct line, card->first + index);
}

/* The fields between the commas of a data line, one after another. */
struct fields {
    struct deck *deck;
    const struct line *line;
    const char *rest; /* NULL after the last */
};

struct fields fields_of(struct deck *deck, const struct line *line);

/* Without quotes and outer blanks; "" past the last. */
void next_word(struct fields *fields, char word[WORD_SIZE]);

/* An empty field has the fallback. */
double next_real(struct fields *fields, double fallback);
int32_t next_integer(struct fields *fields, int32_t fallback);

/* Whether a word is a whole number. */
bool to_integer(const char *word, int32_t *number);

/* nodes.c */
extern const struct motion no_motion;
int find_place(const struct deck *deck, enum family family, struct label label); /* -1 if there is none */
void set_place(struct deck *deck, enum family family, struct label label, int place);
void place_instance(struct deck *deck, const struct card *card);
void play_system(struct deck *deck, const struct card *card);
void play_node(struct deck *deck, const struct card *card);
void play_ngen(struct deck *deck, const struct card *card);
void play_nfill(struct deck *deck, const struct card *card);

/* elements.c */
void play_element(struct deck *deck, const struct card *card);
void play_elgen(struct deck *deck, const struct card *card);
void list_elements(struct deck *deck);

/* sets.c. The set that a parameter of a card names, which is made if it is new; NULL if there is none. */
struct set *set_of_card(struct deck *deck, const struct card *card, enum family family);
void free_set(void *set);

/* Appends what a word stands for: a number or a set, either perhaps after an instance and a dot. */
void gather(struct deck *deck, const struct line *line, enum family family, int scope, const char *word,
            GArray *members);
struct set *find_set(const struct deck *deck, enum family family, int scope, const char *name);
void play_nset(struct deck *deck, const struct card *card);
void play_elset(struct deck *deck, const struct card *card);

/* groups.c: adds the sets and the surfaces to the listing. */
void list_groups(struct deck *deck);

#endif
