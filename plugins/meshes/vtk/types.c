/* VTK's types of cell, and the order of their nodes. */
#include "piece.h"

#define BRICK_EDGES "01 12 23 30 45 56 67 74 04 15 26 37"
#define PRISM_EDGES "01 12 20 34 45 53 03 14 25"

enum { PIXEL = 8, VOXEL = 11, CUBIC_LINE = 35, TYPE_COUNT = 74 };

/* A Lagrange cell has no `middles`, and any order. Nodes that only add a bubble are passed over. */
static const struct type {
    int number;
    enum shape_name name;
    const char *middles;
} types[] = {
    {1, POINT, ""},
    {3, LINE, ""},
    {5, TRIANGLE, ""},
    {PIXEL, QUAD, ""},
    {9, QUAD, ""},
    {10, TETRAHEDRON, ""},
    {VOXEL, BRICK, ""},
    {12, BRICK, ""},
    {13, PRISM, ""},
    {14, PYRAMID, ""},
    {21, LINE, "01"},
    {22, TRIANGLE, "01 12 20"},
    {23, QUAD, "01 12 23 30"},
    {24, TETRAHEDRON, "01 12 20 03 13 23"},
    {25, BRICK, BRICK_EDGES},
    {26, PRISM, PRISM_EDGES},
    {27, PYRAMID, "01 12 23 30 04 14 24 34"},
    {28, QUAD, "01 12 23 30 0123"},
    {29, BRICK, BRICK_EDGES " 0374 1265 0154 2376 0123 4567 01234567"},
    {32, PRISM, PRISM_EDGES " 0143 1254 0352"},
    {34, TRIANGLE, "01 12 20 -"},
    {CUBIC_LINE, LINE, NULL},
    {37, PYRAMID, "01 12 23 30 04 14 24 34 0123 - - - - -"},
    {68, LINE, NULL},
    {69, TRIANGLE, NULL},
    {70, QUAD, NULL},
    {71, TETRAHEDRON, NULL},
    {LAGRANGE_BRICK, BRICK, NULL},
    {73, PRISM, NULL},
};

static const struct numbering numberings[SHAPE_COUNT] = {
    [LINE] = {"01", ""},
    [TRIANGLE] = {"01 12 20", ""},
    [QUAD] = {"01 12 32 03", ""},
    [TETRAHEDRON] = {"01 12 20 03 13 23", "013 231 032 021"},
    [BRICK] = {"01 12 32 03 45 56 76 47 04 15 26 37", ""},
    [PRISM] = {PRISM_EDGES, ""},
};

struct layouts {
    const struct layout *made[TYPE_COUNT][MAX_ORDER + 1];
};

struct layouts *layouts_new(struct listing *listing)
{
    return listing_take(listing, 1, sizeof(struct layouts));
}

/* Appends the inside of a square or a triangle, row by row. */
static void add_rows(struct layout *layout, const struct frame *frame, bool is_triangle)
{
    const int order = layout->kind->order;
    for (int j = 1; j < order; j++)
        for (int i = 1; i < order - (is_triangle ? j : 0); i++)
            layout_add(layout, frame, i, j, 0);
}

static void add_level(struct layout *layout, int z)
{
    add_rows(layout, &(struct frame){{0, 0, z}, {{1, 0, 0}, {0, 1, 0}}}, layout->kind->name == PRISM);
}

static void add_wall(struct layout *layout, int x, int y, int along_x, int along_y)
{
    add_rows(layout, &(struct frame){{x, y, 0}, {{along_x, along_y, 0}, {0, 0, 1}}}, false);
}

static void list_lagrange_nodes(struct layout *layout)
{
    const enum shape_name name = layout->kind->name;
    const int p = layout->kind->order;
    if (name == TRIANGLE || name == TETRAHEDRON) {
        layout_add_shells(layout, numberings, name, p, &whole_cell);
        return;
    }
    layout_add_edges(layout, numberings[name].edges, name, p, &whole_cell);
    if (name == BRICK) {
        add_wall(layout, 0, 0, 0, 1);
        add_wall(layout, p, 0, 0, 1);
        add_wall(layout, 0, 0, 1, 0);
        add_wall(layout, 0, p, 1, 0);
    }
    add_level(layout, 0);
    add_level(layout, p);
    if (name == PRISM) {
        add_wall(layout, 0, 0, 1, 0);
        add_wall(layout, p, 0, -1, 1);
        add_wall(layout, 0, p, 0, -1);
    }
    for (int z = 1; z < p; z++)
        add_level(layout, z);
}

static const struct layout *make_layout(struct listing *listing, const struct type *type, int order)
{
    struct layout *layout = listing_take(listing, 1, sizeof *layout);
    if (layout && type->middles)
        layout_of_words(&listing->kinds, type->name, type->middles, layout);
    else if (layout)
        layout->kind = kind_of(&listing->kinds, type->name, order, false);
    if (!layout || !layout->kind) {
        listing_fail_for_memory(listing);
        return NULL;
    }
    if (!type->middles)
        list_lagrange_nodes(layout);
    for (int v = 0; v < layout->count && (type->number == PIXEL || type->number == VOXEL); v++)
        layout->nodes[v] = v;
    return layout;
}

const struct layout *layout_of_type(struct listing *listing, struct layouts *layouts, int number,
                                    size_t count)
{
    const struct type *type = NULL;
    for (size_t t = 0; t < sizeof types / sizeof *types; t++)
        if (types[t].number == number)
            type = &types[t];
    if (!type)
        return NULL;
    int order = 1;
    while (!type->middles && order < MAX_ORDER && (size_t)count_nodes(type->name, order, false) < count)
        order++;
    const struct layout **layout = &layouts->made[number][order];
    if (!*layout)
        *layout = make_layout(listing, type, order);
    return *layout && (size_t)(*layout)->count == count ? *layout : NULL;
}
