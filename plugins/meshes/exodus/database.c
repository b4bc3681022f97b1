/* The nodes, blocks, sets and results of an Exodus II file. Numbers in it count from 1. */
#include "database.h"

#include <math.h>
#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdio.h>
#include <string.h>

#define BRICK_EDGES "01 12 23 30 04 15 26 37 45 56 67 74"
#define PRISM_EDGES "01 12 20 03 14 25 34 45 53"
#define PYRAMID_EDGES "01 12 23 30 04 14 24 34"

/* Nodes that only add a bubble are passed over. */
static const struct type {
    enum shape_name name;
    int node_count;
    const char *middles;
} types[] = {
    {POINT, 1, ""},
    {LINE, 2, ""},
    {LINE, 3, "01"},
    {TRIANGLE, 3, ""},
    {TRIANGLE, 4, "-"},
    {TRIANGLE, 6, "01 12 20"},
    {TRIANGLE, 7, "01 12 20 -"},
    {QUAD, 4, ""},
    {QUAD, 5, "-"},
    {QUAD, 8, "01 12 23 30"},
    {QUAD, 9, "01 12 23 30 0123"},
    {TETRAHEDRON, 4, ""},
    {TETRAHEDRON, 5, "-"},
    {TETRAHEDRON, 8, "- - - -"},
    {TETRAHEDRON, 10, "01 12 20 03 13 23"},
    {TETRAHEDRON, 11, "01 12 20 03 13 23 -"},
    {TETRAHEDRON, 14, "01 12 20 03 13 23 - - - -"},
    {TETRAHEDRON, 15, "01 12 20 03 13 23 - - - - -"},
    {BRICK, 8, ""},
    {BRICK, 9, "-"},
    {BRICK, 20, BRICK_EDGES},
    {BRICK, 27, BRICK_EDGES " 01234567 0123 4567 0374 1265 0154 2376"},
    {PRISM, 6, ""},
    {PRISM, 15, PRISM_EDGES},
    {PRISM, 16, PRISM_EDGES " -"},
    {PRISM, 18, PRISM_EDGES " 0143 1254 0352"},
    {PRISM, 20, PRISM_EDGES " - - 1254 0352 0143"},
    {PRISM, 21, PRISM_EDGES " - - - 1254 0352 0143"},
    {PYRAMID, 5, ""},
    {PYRAMID, 13, PYRAMID_EDGES},
    {PYRAMID, 14, PYRAMID_EDGES " 0123"},
    {PYRAMID, 18, PYRAMID_EDGES " 0123 - - - -"},
    {PYRAMID, 19, PYRAMID_EDGES " 0123 - - - - -"},
};

static const char *const sides[SHAPE_COUNT][6] = {
    [LINE] = {"0", "1"},
    [TRIANGLE] = {"01", "12", "20"},
    [QUAD] = {"01", "12", "23", "30"},
    [TETRAHEDRON] = {"013", "123", "032", "021"},
    [BRICK] = {"0154", "1265", "2376", "0473", "0321", "4567"},
    [PRISM] = {"0143", "1254", "0352", "021", "345"},
    [PYRAMID] = {"014", "124", "234", "304", "0321"},
};

struct parser {
    struct database database;
    struct listing *listing;
    size_t dim;
    int element_count; /* of the blocks, which come first in the listing */
    bool *is_shell;    /* [element]: its sides 1 and 2 are the element itself, and then come its edges */
};

/* Three letters say the shape. */
static const struct type *find_type(const char *text, size_t node_count)
{
    static const char *const starts[SHAPE_COUNT] = {
        "SPH CIR", "BAR BEA TRU EDG ROD LIN SHE", "TRI SHE", "QUA SHE", "TET", "HEX", "WED", "PYR"};
    char start[4];
    snprintf(start, sizeof start, "%.3s", text);
    for (int t = (int)(sizeof types / sizeof *types) - 1; t >= 0 && strlen(start) == 3; t--)
        if ((size_t)types[t].node_count == node_count && strstr(starts[types[t].name], start))
            return &types[t];
    return NULL;
}

static void read_nodes(struct parser *parser)
{
    static const char *const names[] = {"coordx", "coordy", "coordz"};
    const struct database *database = &parser->database;
    const size_t count = dimension_of(database, "num_nodes");
    parser->dim = dimension_of(database, "num_dim");
    if (parser->dim < 1 || parser->dim > 3 || count == 0) {
        listing_fail(parser->listing,
                     "this netCDF file is not an Exodus II mesh: it lacks num_dim or num_nodes");
        return;
    }
    const double *all =
        has_variable(database, "coord") ? read_reals(database, "coord", parser->dim * count) : NULL;
    const double *axes[3] = {NULL};
    for (size_t k = 0; k < parser->dim; k++)
        axes[k] = all ? all + k * count : read_reals(database, names[k], count);
    for (size_t n = 0; n < count && !listing_failed(parser->listing); n++) {
        double x[3] = {0};
        for (size_t k = 0; k < parser->dim && axes[k]; k++)
            x[k] = axes[k][n];
        listing_add_node(parser->listing, x);
    }
}

/* The numbers by which users know the blocks or the sets; by default their places. NULL after a failure. */
static const int32_t *read_ids(const struct parser *parser, const char *name, size_t count)
{
    const int32_t *given = count > 0 && has_variable(&parser->database, name)
                               ? read_integers(&parser->database, name, count)
                               : NULL;
    int32_t *ids = listing_take(parser->listing, count, sizeof *ids);
    for (size_t i = 0; ids && i < count; i++)
        ids[i] = given && given[i] > UNNUMBERED ? given[i] : (int32_t)i + 1;
    return ids;
}

/* How far the nodes of an element lie from where straight edges would put them. */
static double misfit(const struct listing *listing, const struct layout *layout, const int32_t *connect)
{
    double surpluses[MAX_NODES][3] = {{0}};
    for (int n = 0; n < layout->count; n++)
        if (layout->nodes[n] >= 0 && connect[n] >= 1 && connect[n] <= listing->node_count)
            memcpy(surpluses[layout->nodes[n]], listing->coordinates[connect[n] - 1], sizeof *surpluses);
    take_surpluses(layout->kind, surpluses);
    double sum = 0;
    for (int n = layout->kind->shape->vertex_count; n < layout->kind->node_count; n++)
        sum += fabs(surpluses[n][0]) + fabs(surpluses[n][1]) + fabs(surpluses[n][2]);
    return sum;
}

/* meshio and VTK write quadratic bricks and prisms with their nodes in VTK's order, so the first element of a
 * block decides. False if memory is short. */
static bool choose_layout(struct listing *listing, const struct type *type, const int32_t *connect,
                          struct layout *layout)
{
    if (!layout_of_words(&listing->kinds, type->name, type->middles, layout))
        return false;
    const bool is_serendipity = type->node_count == count_nodes(type->name, 2, true);
    const char *middles = is_serendipity ? usual_middles(type->name)
                          : type->node_count == 27
                              ? "01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 2376 0123 4567 01234567"
                              : NULL;
    struct layout other;
    if (middles && layout_of_words(&listing->kinds, type->name, middles, &other) &&
        2 * misfit(listing, &other, connect) < misfit(listing, layout, connect))
        *layout = other;
    return true;
}

static void read_block(struct parser *parser, size_t block, int32_t id, size_t total)
{
    const struct database *database = &parser->database;
    struct listing *listing = parser->listing;
    const size_t count = dimension_of(database, numbered("num_el_in_blk", block + 1).text);
    const size_t width = dimension_of(database, numbered("num_nod_per_el", block + 1).text);
    const struct name variable = numbered("connect", block + 1);
    const struct name text = read_attribute(database, variable.text, "elem_type");
    const struct type *type = find_type(text.text, width);
    if (count > total - parser->element_count)
        listing_fail(listing, "the blocks have more elements than num_elem says. Save the mesh again");
    if (count > 0 && !type)
        listing_fail(listing,
                     "block %d has elements of the type \"%s\" with %zu nodes, which is not supported. Use "
                     "first- or second-order elements of the usual shapes",
                     id, text.text, width);
    if (count == 0 || !type)
        return;
    struct layout layout;
    const int32_t *connect = read_integers(database, variable.text, count * width);
    if (!connect || !choose_layout(listing, type, connect, &layout)) {
        listing_fail_for_memory(listing);
        return;
    }
    listing_name_group(listing, layout.kind->shape->dim, id, read_name(database, "eb_names", block));
    const bool is_shell = strstr(text.text, "SHE") || (type->name == TRIANGLE && parser->dim == 3) ||
                          (type->name == LINE && parser->dim > 1);
    for (size_t e = 0; e < count && !listing_failed(listing); e++) {
        int32_t nodes[MAX_NODES];
        for (size_t n = 0; n < width; n++)
            nodes[n] = connect[e * width + n] > 0 ? connect[e * width + n] - 1 : -1;
        parser->is_shell[parser->element_count++] = is_shell;
        listing_add_listed(listing, parser->element_count, &layout, nodes);
        listing_enrol(listing, parser->element_count - 1, id);
    }
}

static void read_blocks(struct parser *parser)
{
    const size_t count = dimension_of(&parser->database, "num_el_blk");
    const size_t total = dimension_of(&parser->database, "num_elem");
    const int32_t *ids = read_ids(parser, "eb_prop1", count);
    parser->is_shell = listing_take(parser->listing, total, sizeof *parser->is_shell);
    for (size_t block = 0; block < count && !listing_failed(parser->listing); block++)
        read_block(parser, block, ids[block], total);
}

/* The two faces of a shell are a region, and get a number of their own so that they stay apart from a block.
 */
static void add_side(struct parser *parser, int32_t element, int32_t side, int32_t id, int32_t shell_group)
{
    struct listing *listing = parser->listing;
    if (element < 1 || element > parser->element_count || side < 1) {
        listing_fail(listing,
                     "side set %d has side %d of element %d, which the file lacks. Save the mesh again", id,
                     side, element);
        return;
    }
    const enum shape_name name = listing->elements[element - 1].kind->name;
    const int index = side - (parser->is_shell[element - 1] ? 3 : 1);
    if (index < 0)
        listing_enrol(listing, element - 1, shell_group);
    else if (index < 6 && sides[name][index])
        listing_add_side(listing, element - 1, sides[name][index], id);
    else
        listing_fail(listing, "side set %d has side %d of element %d, a %s. Save the mesh again", id, side,
                     element, shape_named(name)->name);
}

static const char *name_with_id(const struct parser *parser, const char *stem, int32_t id)
{
    char *name = listing_take(parser->listing, 32, 1);
    if (name)
        snprintf(name, 32, "%s-%d", stem, id);
    return name;
}

static void read_side_sets(struct parser *parser)
{
    const struct database *database = &parser->database;
    struct listing *listing = parser->listing;
    const size_t set_count = dimension_of(database, "num_side_sets");
    const int32_t *ids = read_ids(parser, "ss_prop1", set_count);
    int cell_dim = 0;
    for (int e = 0; e < parser->element_count && !listing_failed(listing); e++)
        if (listing->elements[e].kind->shape->dim > cell_dim)
            cell_dim = listing->elements[e].kind->shape->dim;
    for (size_t set = 0; set < set_count && !listing_failed(listing); set++) {
        const size_t count = dimension_of(database, numbered("num_side_ss", set + 1).text);
        if (count == 0)
            continue;
        const int32_t *elements = read_integers(database, numbered("elem_ss", set + 1).text, count);
        const int32_t *numbers = read_integers(database, numbered("side_ss", set + 1).text, count);
        const char *name = read_name(database, "ss_names", set);
        int32_t shell_group = ids[set];
        for (size_t i = 0; i < count && !listing_failed(listing); i++) {
            const int32_t e = elements[i];
            const bool is_cell_itself = e >= 1 && e <= parser->element_count && parser->is_shell[e - 1] &&
                                        numbers[i] <= 2 &&
                                        listing->elements[e - 1].kind->shape->dim == cell_dim;
            if (is_cell_itself && shell_group == ids[set])
                shell_group =
                    listing_add_group(listing, name ? name : name_with_id(parser, "sideset", ids[set]));
            add_side(parser, e, numbers[i], ids[set], shell_group);
        }
        listing_name_group(listing, cell_dim - 1, ids[set], name);
    }
}

static void read_node_sets(struct parser *parser)
{
    const struct database *database = &parser->database;
    struct listing *listing = parser->listing;
    const size_t set_count = dimension_of(database, "num_node_sets");
    const int32_t *ids = read_ids(parser, "ns_prop1", set_count);
    for (size_t set = 0; set < set_count && !listing_failed(listing); set++) {
        const size_t count = dimension_of(database, numbered("num_nod_ns", set + 1).text);
        const int32_t *given =
            count > 0 ? read_integers(database, numbered("node_ns", set + 1).text, count) : NULL;
        int32_t *nodes = given ? listing_take(listing, count, sizeof *nodes) : NULL;
        if (!nodes)
            continue;
        for (size_t i = 0; i < count; i++) {
            if (given[i] < 1 || given[i] > listing->node_count)
                listing_fail(listing, "node set %d has node %d, which the file lacks. Save the mesh again",
                             ids[set], given[i]);
            nodes[i] = given[i] > 0 ? given[i] - 1 : 0;
        }
        const char *name = read_name(database, "ns_names", set);
        listing_add_node_set(
            listing,
            (struct node_set){name ? name : name_with_id(parser, "nodeset", ids[set]), (int)count, nodes, 0});
    }
}

/* Older files have all the nodal results in one variable. */
static void read_results(struct parser *parser)
{
    const struct database *database = &parser->database;
    struct listing *listing = parser->listing;
    const size_t count = listing->node_count;
    const size_t array_count =
        dimension_of(database, "time_step") > 0 ? dimension_of(database, "num_nod_var") : 0;
    const double *all = array_count > 0 && has_variable(database, "vals_nod_var")
                            ? read_last_step(database, "vals_nod_var", array_count * count)
                            : NULL;
    for (size_t a = 0; a < array_count && !listing_failed(listing); a++) {
        const struct name variable = numbered("vals_nod_var", a + 1);
        const char *name = read_name(database, "name_nod_var", a);
        if (!name || (!all && !has_variable(database, variable.text)))
            continue;
        const double *given = all ? all + a * count : read_last_step(database, variable.text, count);
        double *values = listing_add_array(listing, name, false, 1, count);
        if (given && values)
            memcpy(values, given, count * sizeof *values);
    }
}

void exodus_parse(struct listing *listing, const char *data, size_t size)
{
    /* The library reads a header in blocks, which may reach past a small file. Compression gains at most
     * the second factor. */
    enum { PADDING = 1 << 16, MOST_COMPRESSION = 1000 };
    const bool is_classic = size >= 4 && memcmp(data, "CDF", 3) == 0;
    if (is_classic)
        check_classic_header(listing, data, size);
    else if (size < 4 || memcmp(data, "\x89HDF", 4) != 0)
        listing_fail(listing, "this is not an Exodus II file: it starts neither with CDF nor with HDF");
    char *copy = listing_take(listing, size + PADDING, 1);
    if (!copy)
        return;
    struct parser parser = {.database = {listing, 0, is_classic ? size : MOST_COMPRESSION * size},
                            .listing = listing};
    const int status = nc_open_mem("mesh", NC_NOWRITE, size + (is_classic ? PADDING : 0),
                                   memcpy(copy, data, size), &parser.database.id);
    if (status != NC_NOERR) {
        listing_fail(listing, "netCDF cannot open it (%s). Copy it or save it again", nc_strerror(status));
        return;
    }
    read_nodes(&parser);
    read_blocks(&parser);
    read_side_sets(&parser);
    read_node_sets(&parser);
    read_results(&parser);
    const size_t piece_count = dimension_of(&parser.database, "num_processors");
    if (piece_count > 1)
        listing_warn(listing, "it is one of %zu pieces of a mesh. For the whole, join them with epu.",
                     piece_count);
    nc_close(parser.database.id);
}
