/* The order in which a file lists the nodes of an element. */
#include "layouts.h"
#include "../common/cells.h"

#include <string.h>

const struct frame whole_cell = {{0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

int round_vertex(enum shape_name name, int vertex)
{
    return name == QUAD || name == BRICK || name == PYRAMID ? round_the_cube(vertex) : vertex;
}

static const double *corner(enum shape_name name, char digit)
{
    return shape_named(name)->vertices[round_vertex(name, digit - '0')];
}

static const char *next_word(const char *word)
{
    word += strcspn(word, " ");
    return word + strspn(word, " ");
}

const char *usual_middles(enum shape_name name)
{
    static const char *const middles[SHAPE_COUNT] = {
        [POINT] = "",
        [LINE] = "01",
        [TRIANGLE] = "01 12 20",
        [QUAD] = "01 12 23 30",
        [TETRAHEDRON] = "01 12 20 03 13 23",
        [BRICK] = "01 12 23 30 45 56 67 74 04 15 26 37",
        [PRISM] = "01 12 20 34 45 53 03 14 25",
        [PYRAMID] = "01 12 23 30 04 14 24 34",
    };
    return middles[name];
}

bool layout_of_words(struct kinds *kinds, enum shape_name name, const char *middles, struct layout *layout)
{
    const int vertex_count = shape_named(name)->vertex_count;
    int kept = vertex_count;
    for (const char *word = middles; *word; word = next_word(word))
        kept += *word != '-';
    layout->kind = kind_of(kinds, name, kept > vertex_count ? 2 : 1, kept < count_nodes(name, 2, false));
    if (!layout->kind)
        return false;
    for (layout->count = 0; layout->count < vertex_count; layout->count++)
        layout->nodes[layout->count] = round_vertex(name, layout->count);
    for (const char *word = middles; *word; word = next_word(word)) {
        const int length = (int)strcspn(word, " ");
        int lattice[3] = {0};
        for (int k = 0; k < 3 && *word != '-'; k++) {
            for (int i = 0; i < length; i++)
                lattice[k] += 2 * (int)corner(name, word[i])[k];
            lattice[k] /= length;
        }
        layout->nodes[layout->count++] = *word == '-' ? -1 : node_at(layout->kind, lattice);
    }
    return true;
}

static void place_in(const struct frame *frame, const int point[3], int lattice[3])
{
    for (int k = 0; k < 3; k++) {
        lattice[k] = frame->origin[k];
        for (int axis = 0; axis < 3; axis++)
            lattice[k] += point[axis] * frame->steps[axis][k];
    }
}

void layout_add(struct layout *layout, const struct frame *frame, int i, int j, int k)
{
    int lattice[3];
    place_in(frame, (const int[3]){i, j, k}, lattice);
    if (layout->count < layout->kind->node_count)
        layout->nodes[layout->count++] = node_at(layout->kind, lattice);
}

/* The frame that starts at the first vertex of a word, and whose axes run to its second and its last. */
static struct frame frame_of_word(enum shape_name name, int order, const struct frame *outer,
                                  const char *word)
{
    const char ends[2] = {word[1], word[strcspn(word, " ") - 1]};
    struct frame frame = {{0}, {{0}}};
    int start[3];
    for (int axis = 0; axis < 3; axis++) {
        const int first = (int)corner(name, word[0])[axis];
        start[axis] = order * first;
        for (int e = 0; e < 2; e++)
            for (int k = 0; k < 3; k++)
                frame.steps[e][k] += ((int)corner(name, ends[e])[axis] - first) * outer->steps[axis][k];
    }
    place_in(outer, start, frame.origin);
    return frame;
}

/* The same axes, one step further along each. */
static struct frame inside_of(const struct frame *outer, int dim)
{
    struct frame frame = *outer;
    place_in(outer, (const int[3]){1, dim > 1, dim > 2}, frame.origin);
    return frame;
}

void layout_add_edges(struct layout *layout, const char *edges, enum shape_name name, int order,
                      const struct frame *frame)
{
    for (int v = 0; v < (order > 0 ? shape_named(name)->vertex_count : 1); v++) {
        const double *x = corner(name, (char)('0' + v));
        layout_add(layout, frame, order * (int)x[0], order * (int)x[1], order * (int)x[2]);
    }
    for (const char *word = edges; *word; word = next_word(word)) {
        const struct frame edge = frame_of_word(name, order, frame, word);
        for (int i = 1; i < order; i++)
            layout_add(layout, &edge, i, 0, 0);
    }
}

/* The inside of a prism is a column over each node inside its triangle: the two ends, then the rest. */
static void add_columns(struct layout *layout, const struct numbering *numberings, int order)
{
    struct layout floor = {.kind = layout->kind};
    const struct frame inside = inside_of(&whole_cell, 3);
    layout_add_shells(&floor, numberings, TRIANGLE, order - 3, &inside);
    for (int n = 0; n < floor.count; n++) {
        const int *foot = layout->kind->nodes[floor.nodes[n]].lattice;
        const struct frame column = {{foot[0], foot[1], foot[2]}, {{0, 0, 1}}};
        layout_add_edges(layout, "01", LINE, order - 2, &column);
    }
}

void layout_add_shells(struct layout *layout, const struct numbering *numberings, enum shape_name name,
                       int order, const struct frame *frame)
{
    /* The inside of a shape is that shape again, of an order lower by this. */
    static const int drops[SHAPE_COUNT] = {
        [TRIANGLE] = 3, [QUAD] = 2, [TETRAHEDRON] = 4, [BRICK] = 2, [PYRAMID] = 3};
    if (order < 0 || layout->count == layout->kind->node_count)
        return;
    layout_add_edges(layout, numberings[name].edges, name, order, frame);
    for (const char *word = numberings[name].faces; word && *word; word = next_word(word)) {
        const enum shape_name face = strcspn(word, " ") == 3 ? TRIANGLE : QUAD;
        const struct frame whole = frame_of_word(name, order, frame, word);
        const struct frame inside = inside_of(&whole, 2);
        layout_add_shells(layout, numberings, face, order - drops[face], &inside);
    }
    const struct frame inside = inside_of(frame, shape_named(name)->dim);
    if (drops[name] > 0)
        layout_add_shells(layout, numberings, name, order - drops[name], &inside);
    else if (name == PRISM && layout->count < layout->kind->node_count)
        add_columns(layout, numberings, order);
}
