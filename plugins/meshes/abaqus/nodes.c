/* The cards that make nodes, and those that say where they lie. */
#include "deck.h"

#include <math.h>
#include <string.h>

const struct motion no_motion = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0}};

/* The tables hold a place plus 1. */
int find_place(const struct deck *deck, enum family family, struct label label)
{
    const GPtrArray *tables = deck->places[family];
    if ((guint)label.scope >= tables->len)
        return -1;
    return GPOINTER_TO_INT(g_hash_table_lookup(tables->pdata[label.scope], GINT_TO_POINTER(label.number))) -
           1;
}

void set_place(struct deck *deck, enum family family, struct label label, int place)
{
    GPtrArray *tables = deck->places[family];
    while (tables->len <= (guint)label.scope)
        g_ptr_array_add(tables, g_hash_table_new(NULL, NULL));
    g_hash_table_insert(tables->pdata[label.scope], GINT_TO_POINTER(label.number),
                        GINT_TO_POINTER(place + 1));
    deck->greatest[family] = MAX(deck->greatest[family], label.number);
}

static void move(const struct motion *motion, double x[3])
{
    const double old[3] = {x[0], x[1], x[2]};
    for (int i = 0; i < 3; i++)
        x[i] = motion->shift[i] + motion->matrix[i][0] * old[0] + motion->matrix[i][1] * old[1] +
               motion->matrix[i][2] * old[2];
}

static void read_point(struct fields *fields, double x[3])
{
    for (int k = 0; k < 3; k++)
        x[k] = next_real(fields, 0);
}

/* The unit vector from a to b, less its part along `across`, which may be NULL. False if nothing is left. */
static bool find_direction(const double a[3], const double b[3], const double *across, double unit[3])
{
    double along = 0;
    for (int k = 0; k < 3 && across; k++)
        along += (b[k] - a[k]) * across[k];
    for (int k = 0; k < 3; k++)
        unit[k] = b[k] - a[k] - (across ? along * across[k] : 0);
    const double length = hypot(hypot(unit[0], unit[1]), unit[2]);
    for (int k = 0; k < 3 && length > 0; k++)
        unit[k] /= length;
    return length > 0;
}

/* The first line is a translation. The second is a rotation after it: two points of the axis, and degrees.
 * Rodrigues: R = cos I + sin [n]x + (1 - cos) n n^T. */
void place_instance(struct deck *deck, const struct card *card)
{
    struct motion *placement = &deck->placement;
    if (card->count == 0)
        return;
    struct fields fields = fields_of(deck, data_line(deck, card, 0));
    read_point(&fields, placement->shift);
    if (card->count == 1)
        return;
    fields = fields_of(deck, data_line(deck, card, 1));
    double a[3];
    double b[3];
    double n[3];
    read_point(&fields, a);
    read_point(&fields, b);
    const double angle = next_real(&fields, 0) * G_PI / 180;
    if (!find_direction(a, b, NULL, n) && angle != 0)
        fail_at(deck, fields.line, "the axis of rotation needs two different points");
    struct motion turn = {.shift = {a[0], a[1], a[2]}};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const double cross = i == j ? 0 : (j == (i + 1) % 3 ? -1 : 1) * n[3 - i - j];
            turn.matrix[i][j] = (i == j) * cos(angle) + cross * sin(angle) + (1 - cos(angle)) * n[i] * n[j];
        }
        placement->shift[i] -= a[i];
    }
    move(&turn, placement->shift);
    memcpy(placement->matrix, turn.matrix, sizeof turn.matrix);
}

/* An origin, a point on the first axis, and a point in the plane of the first two. Without the last, the
 * third axis stays as it is. */
void play_system(struct deck *deck, const struct card *card)
{
    struct motion *system = &deck->system;
    *system = no_motion;
    if (card->count == 0)
        return;
    struct fields fields = fields_of(deck, data_line(deck, card, 0));
    read_point(&fields, system->shift);
    if (!fields.rest || !*fields.rest)
        return;
    double point[3];
    double axes[3][3];
    read_point(&fields, point);
    bool is_sound =
        find_direction(system->shift, point, card->count == 1 ? no_motion.matrix[2] : NULL, axes[0]);
    if (card->count == 1) {
        memcpy(axes[1], (double[]){-axes[0][1], axes[0][0], 0}, sizeof axes[1]);
    } else {
        fields = fields_of(deck, data_line(deck, card, 1));
        read_point(&fields, point);
        is_sound = find_direction(system->shift, point, axes[0], axes[1]) && is_sound;
    }
    if (!is_sound)
        fail_at(deck, fields.line, "these points do not define axes");
    for (int k = 0; k < 3; k++) {
        system->matrix[k][0] = axes[0][k];
        system->matrix[k][1] = axes[1][k];
        system->matrix[k][2] =
            axes[0][(k + 1) % 3] * axes[1][(k + 2) % 3] - axes[0][(k + 2) % 3] * axes[1][(k + 1) % 3];
    }
}

/* A node that is defined again has its later position. */
static void add_node(struct deck *deck, int64_t number, const double x[3], struct set *set)
{
    const struct label label = {deck->scope, (int32_t)number};
    set_place(deck, NODES, label, deck->listing->node_count);
    listing_add_node(deck->listing, x);
    if (set)
        g_array_append_val(set->members, label);
}

/* From (r, theta, z) or (r, theta, phi), in degrees, with phi measured from the plane z = 0. */
static void make_cartesian(char system, double x[3])
{
    const double theta = x[1] * G_PI / 180;
    const double phi = x[2] * G_PI / 180;
    const double radius = system == 'S' ? x[0] * cos(phi) : x[0];
    x[2] = system == 'S' ? x[0] * sin(phi) : x[2];
    x[0] = radius * cos(theta);
    x[1] = radius * sin(theta);
}

void play_node(struct deck *deck, const struct card *card)
{
    struct set *set = set_of_card(deck, card, NODES);
    const char system = g_ascii_toupper(parameter(card, "SYSTEM") ? *parameter(card, "SYSTEM") : 'R');
    for (guint i = 0; i < card->count && is_going(deck); i++) {
        struct fields fields = fields_of(deck, data_line(deck, card, i));
        const int32_t number = next_integer(&fields, 0);
        double x[3];
        read_point(&fields, x);
        if (system == 'C' || system == 'S')
            make_cartesian(system, x);
        move(&deck->system, x);
        move(&deck->placement, x);
        add_node(deck, number, x, set);
    }
}

/* A row of nodes from one to another, whose intervals shrink by the factor `bias`. */
struct row {
    int32_t ends[2];
    int64_t intervals;
    int32_t step;
    double bias;
};

static void fill_row(struct deck *deck, const struct line *line, const struct row *row, struct set *set)
{
    double ends[2][3];
    for (int e = 0; e < 2 && is_going(deck); e++) {
        const struct label label = {deck->scope, row->ends[e]};
        const int node = find_place(deck, NODES, label);
        if (node < 0) {
            fail_at(deck, line, "node %d is not defined before this line", row->ends[e]);
            return;
        }
        memcpy(ends[e], deck->listing->coordinates[node], sizeof ends[e]);
    }
    if (!spend(deck, line, row->intervals + 1))
        return;
    if (set)
        g_array_append_vals(set->members, &((struct label){deck->scope, row->ends[0]}), 1);
    for (int64_t i = 1; i < row->intervals; i++) {
        const double share =
            row->bias == 1 ? (double)i / (double)row->intervals
                           : (1 - pow(row->bias, (double)-i)) / (1 - pow(row->bias, (double)-row->intervals));
        double x[3];
        for (int k = 0; k < 3; k++)
            x[k] = ends[0][k] + share * (ends[1][k] - ends[0][k]);
        add_node(deck, row->ends[0] + i * row->step, x, set);
    }
    if (set)
        g_array_append_vals(set->members, &((struct label){deck->scope, row->ends[1]}), 1);
}

void play_ngen(struct deck *deck, const struct card *card)
{
    struct set *set = set_of_card(deck, card, NODES);
    if (parameter(card, "LINE") && g_ascii_toupper(*parameter(card, "LINE")) != 'L')
        fail_at(deck, &card->line,
                "*NGEN along a curve is not supported. Have the nodes written out in full");
    for (guint i = 0; i < card->count && is_going(deck); i++) {
        struct fields fields = fields_of(deck, data_line(deck, card, i));
        struct row row = {.bias = 1};
        row.ends[0] = next_integer(&fields, 0);
        row.ends[1] = next_integer(&fields, 0);
        row.step = next_integer(&fields, 1);
        row.step += row.step == 0;
        row.intervals = ((int64_t)row.ends[1] - row.ends[0]) / row.step;
        if (row.intervals < 1 || row.ends[0] + row.intervals * row.step != row.ends[1])
            fail_at(deck, fields.line, "steps of %d do not lead from node %d to %d", row.step, row.ends[0],
                    row.ends[1]);
        fill_row(deck, fields.line, &row, set);
    }
}

static int compare_labels(const void *first, const void *second)
{
    const struct label *a = first;
    const struct label *b = second;
    return (a->number > b->number) - (a->number < b->number);
}

static GArray *read_bound(struct fields *fields)
{
    char word[WORD_SIZE];
    GArray *labels = g_array_new(FALSE, FALSE, sizeof(struct label));
    next_word(fields, word);
    gather(fields->deck, fields->line, NODES, fields->deck->scope, word, labels);
    g_array_sort(labels, compare_labels);
    guint kept = 0;
    for (guint i = 0; i < labels->len; i++)
        if (kept == 0 || g_array_index(labels, struct label, i).number !=
                             g_array_index(labels, struct label, kept - 1).number)
            g_array_index(labels, struct label, kept++) = g_array_index(labels, struct label, i);
    return g_array_set_size(labels, kept);
}

void play_nfill(struct deck *deck, const struct card *card)
{
    struct set *set = set_of_card(deck, card, NODES);
    const double bias = parameter(card, "BIAS") ? g_ascii_strtod(parameter(card, "BIAS"), NULL) : 1;
    if (parameter(card, "SINGULAR") || parameter(card, "TWOSTEP") || !(bias > 0))
        fail_at(deck, &card->line, "*NFILL takes only a positive BIAS. Have the nodes written out in full");
    for (guint i = 0; i < card->count && is_going(deck); i++) {
        struct fields fields = fields_of(deck, data_line(deck, card, i));
        g_autoptr(GArray) first = read_bound(&fields);
        g_autoptr(GArray) second = read_bound(&fields);
        struct row row = {.intervals = next_integer(&fields, 1), .bias = bias};
        row.intervals = MAX(row.intervals, 1);
        row.step = next_integer(&fields, 1);
        for (guint n = 0; n < MIN(first->len, second->len) && is_going(deck); n++) {
            row.ends[0] = g_array_index(first, struct label, n).number;
            row.ends[1] = g_array_index(second, struct label, n).number;
            fill_row(deck, fields.line, &row, set);
        }
    }
}
