/* Gmsh's types of element, and the order of their nodes. */
#include "file.h"

/* [shape][is_serendipity][order - 1] */
static const uint8_t types[SHAPE_COUNT][2][MAX_ORDER] = {
    [POINT] = {{15}},
    [LINE] = {{1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
    [TRIANGLE] = {{2, 9, 21, 23, 25, 42, 43, 44, 45, 46}, {0, 0, 20, 22, 24, 52, 53, 54, 55, 56}},
    [QUAD] = {{3, 10, 36, 37, 38, 47, 48, 49, 50, 51}, {0, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
    [TETRAHEDRON] = {{4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, {0, 0, 137, 32, 33, 79, 80, 81, 82, 83}},
    [BRICK] = {{5, 12, 92, 93, 94, 95, 96, 97, 98}, {0, 17, 99, 100, 101, 102, 103, 104, 105}},
    [PRISM] = {{6, 13, 90, 91, 106, 107, 108, 109, 110}, {0, 18, 111, 112, 113, 114, 115, 116, 117}},
    [PYRAMID] = {{7, 14, 118, 119, 120, 121, 122, 123, 124}, {0, 19, 125, 126, 127, 128, 129, 130, 131}},
};

static const struct numbering numberings[SHAPE_COUNT] = {
    [POINT] = {"", ""},
    [LINE] = {"01", ""},
    [TRIANGLE] = {"01 12 20", ""},
    [QUAD] = {"01 12 23 30", ""},
    [TETRAHEDRON] = {"01 12 20 30 32 31", "021 013 032 312"},
    [BRICK] = {"01 03 04 12 15 23 26 37 45 47 56 67", "0321 0154 0473 1265 2376 4567"},
    [PRISM] = {"01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254"},
    [PYRAMID] = {"01 03 04 12 14 23 24 34", "014 304 124 234 0321"},
};

static const struct layout *make_layout(struct listing *listing, enum shape_name name, int order,
                                        bool is_serendipity)
{
    struct layout *layout = listing_take(listing, 1, sizeof *layout);
    if (layout)
        layout->kind = kind_of(&listing->kinds, name, order, is_serendipity);
    if (!layout || !layout->kind) {
        listing_fail_for_memory(listing);
        return NULL;
    }
    layout_add_shells(layout, numberings, name, order, &whole_cell);
    return layout;
}

const struct layout *read_type(struct parser *parser)
{
    const int type = scan_int(&parser->in);
    const bool is_in_range = type > 0 && type < TYPE_COUNT;
    if (is_in_range && parser->layouts[type])
        return parser->layouts[type];
    for (enum shape_name name = 0; is_in_range && name < SHAPE_COUNT; name++)
        for (int is_serendipity = 0; is_serendipity < 2; is_serendipity++)
            for (int order = 1; order <= MAX_ORDER; order++)
                if (types[name][is_serendipity][order - 1] == type)
                    return parser->layouts[type] = make_layout(parser->listing, name, order, is_serendipity);
    scan_fail(
        &parser->in,
        "element type %d is not supported. Use only points, lines, triangles, quads, tetrahedra, bricks, "
        "prisms and pyramids",
        type);
    return NULL;
}
