/* Reads the Gamma mesh format. A file is a series of keywords, each with a count and that many rows. */
#define _POSIX_C_SOURCE 200809L

#include "file.h"
#include "../core/scan.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The codes of keywords in a binary file. */
enum { DIMENSION = 3, VERTICES = 4, END = 54 };

static const struct type {
    const char *keyword;
    int code;
    enum shape_name name;
    const char *middles;
} types[] = {
    {"Edges", 5, LINE, ""},
    {"Triangles", 6, TRIANGLE, ""},
    {"Quadrilaterals", 7, QUAD, ""},
    {"Quadrangles", 7, QUAD, ""},
    {"Tetrahedra", 8, TETRAHEDRON, ""},
    {"Prisms", 9, PRISM, ""},
    {"Pentahedra", 9, PRISM, ""},
    {"Hexahedra", 10, BRICK, ""},
    {"Hexaedra", 10, BRICK, ""},
    {"Pyramids", 49, PYRAMID, ""},
    {"EdgesP2", 25, LINE, "01"},
    {"TrianglesP2", 24, TRIANGLE, "01 12 20"},
    {"QuadrilateralsQ2", 27, QUAD, "01 12 23 30 0123"},
    {"TetrahedraP2", 30, TETRAHEDRON, "01 12 20 03 13 23"},
};

struct parser {
    struct scanner in;
    struct listing *listing;
    int version; /* in binary: 1 has floats, 3 has long positions, and 4 long integers too */
    int dim;
    int32_t *references; /* of the vertices */
};

static bool is_going(const struct parser *parser)
{
    return !listing_failed(parser->listing);
}

/* Also skips comments. */
static bool has_more(struct scanner *in)
{
    while (!in->binary && scan_more(in) && *in->at == '#')
        scan_line(in);
    return !in->failed && in->at < in->end;
}

static int32_t read_integer(struct parser *parser)
{
    has_more(&parser->in);
    return parser->in.binary ? (int32_t)scan_size(&parser->in) : scan_int(&parser->in);
}

/* No reference may pass for a group that has no number. */
static int32_t read_reference(struct parser *parser)
{
    const int32_t reference = read_integer(parser);
    return reference > UNNUMBERED ? reference : UNNUMBERED + 1;
}

static double read_real(struct parser *parser)
{
    has_more(&parser->in);
    if (!parser->in.binary || parser->version > 1)
        return scan_real(&parser->in);
    const uint32_t bits = (uint32_t)scan_bytes(&parser->in, sizeof bits);
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static void read_dimension(struct parser *parser)
{
    has_more(&parser->in);
    parser->dim = scan_int(&parser->in);
    if (parser->dim < 1 || parser->dim > 3)
        scan_fail(&parser->in, "the Dimension is %d, not 1, 2 or 3. Save the mesh again", parser->dim);
}

static void read_vertices(struct parser *parser)
{
    struct scanner *in = &parser->in;
    if (parser->dim == 0 || parser->references)
        scan_fail(in, "a file needs its Dimension and then one list of Vertices. Save the mesh again");
    has_more(in);
    const int count = scan_count(in, 2, "vertices");
    parser->references = listing_take(parser->listing, count, sizeof *parser->references);
    for (int v = 0; v < count && is_going(parser); v++) {
        double x[3] = {0};
        for (int k = 0; k < parser->dim; k++)
            x[k] = read_real(parser);
        parser->references[v] = read_reference(parser);
        listing_add_node(parser->listing, x);
    }
}

/* Elements are called by their places under their keyword. */
static void read_elements(struct parser *parser, const struct type *type)
{
    struct listing *listing = parser->listing;
    struct layout layout;
    if (!layout_of_words(&listing->kinds, type->name, type->middles, &layout))
        listing_fail_for_memory(listing);
    has_more(&parser->in);
    const int count = scan_count(&parser->in, 3, type->keyword);
    for (int e = 0; e < count && is_going(parser); e++) {
        int32_t nodes[MAX_NODES];
        for (int n = 0; n < layout.count; n++) {
            const int32_t vertex = read_integer(parser);
            if (vertex < 1 || vertex > listing->node_count)
                scan_fail(&parser->in, "there is no vertex %d: the file has given %d. Save the mesh again",
                          vertex, listing->node_count);
            nodes[n] = vertex > 0 ? vertex - 1 : 0;
        }
        listing_add_listed(listing, e + 1, &layout, nodes);
        listing_enrol(listing, listing->element_count - 1, read_reference(parser));
    }
}

/* Whether a keyword that `types` lacks is for elements, such as HexahedraQ2, or for their nodes' order. */
static bool is_other_element(const char *word)
{
    for (size_t t = 0; t < sizeof types / sizeof *types; t++) {
        const size_t length = strlen(types[t].keyword);
        if (strncasecmp(word, types[t].keyword, length) == 0 && word[length] && strchr("PQ", word[length]) &&
            isdigit((unsigned char)word[length + 1]))
            return true;
    }
    return strcasecmp(word, "Polygons") == 0 || strcasecmp(word, "Polyhedra") == 0;
}

static const struct type *find_type(const char *word, int code)
{
    for (size_t t = 0; t < sizeof types / sizeof *types; t++)
        if (types[t].code == code || strcasecmp(types[t].keyword, word) == 0)
            return &types[t];
    return NULL;
}

static void read_text(struct parser *parser)
{
    struct scanner *in = &parser->in;
    bool is_skipping = true;
    while (is_going(parser) && has_more(in)) {
        char word[WORD_SIZE];
        scan_word(in, word);
        const struct type *type = find_type(word, 0);
        if (strcasecmp(word, "End") == 0)
            return;
        if (!is_skipping && !isalpha((unsigned char)*word))
            scan_fail(in, "expected a keyword, not \"%.40s\". Check the count of the list before it", word);
        is_skipping = false;
        if (strcasecmp(word, "Dimension") == 0)
            read_dimension(parser);
        else if (strcasecmp(word, "Vertices") == 0)
            read_vertices(parser);
        else if (type)
            read_elements(parser, type);
        else if (is_other_element(word))
            scan_fail(in, "%.40s is not supported. Save the mesh at first order, or in Gmsh's format", word);
        else
            is_skipping = true;
    }
}

/* Each keyword is followed by the position of the next. */
static void read_binary(struct parser *parser)
{
    static const int other_elements[] = {33, 46, 47, 86, 87, 88,  89,  90,  91, 92,
                                         93, 96, 97, 98, 99, 100, 101, 102, 103};
    struct scanner *in = &parser->in;
    in->binary = true;
    in->big_endian = *in->at == 0;
    scan_int(in);
    parser->version = scan_int(in);
    if (parser->version < 1 || parser->version > 4)
        scan_fail(in, "version %d of the binary format is not supported. Save the mesh as text",
                  parser->version);
    in->size_width = parser->version == 4 ? 8 : 4;
    for (int code = scan_int(in); code != END && is_going(parser); code = scan_int(in)) {
        const uint64_t next = scan_bytes(in, parser->version >= 3 ? 8 : 4);
        const struct type *type = find_type("", code);
        for (size_t i = 0; i < sizeof other_elements / sizeof *other_elements; i++)
            if (code == other_elements[i])
                scan_fail(in, "the elements of keyword %d are not supported. Save the mesh at first order",
                          code);
        if (code == DIMENSION)
            read_dimension(parser);
        else if (code == VERTICES)
            read_vertices(parser);
        else if (type)
            read_elements(parser, type);
        else if (next < (uint64_t)(in->at - in->start) || next > (uint64_t)(in->end - in->start))
            scan_fail(in, "the binary data are damaged. Copy the file again");
        else
            in->at = in->start + next;
    }
}

struct labelled {
    int32_t reference;
    int32_t vertex;
};

static int compare_labelled(const void *first, const void *second)
{
    const struct labelled *a = first;
    const struct labelled *b = second;
    return (a->reference > b->reference) - (a->reference < b->reference);
}

static void add_node_sets(const struct parser *parser)
{
    struct listing *listing = parser->listing;
    const int count = listing->node_count;
    struct labelled *sorted = listing_take(listing, count, sizeof *sorted);
    int32_t *vertices = listing_take_numbers(listing, count);
    if (!vertices)
        return;
    for (int v = 0; v < count; v++)
        sorted[v] = (struct labelled){parser->references[v], v};
    qsort(sorted, count, sizeof *sorted, compare_labelled);
    for (int first = 0, end = 0; first < count; first = end) {
        for (; end < count && sorted[end].reference == sorted[first].reference; end++)
            vertices[end] = sorted[end].vertex;
        char *name = sorted[first].reference != 0 ? listing_take(listing, 24, 1) : NULL;
        if (!name)
            continue;
        snprintf(name, 24, "nodeset-%d", sorted[first].reference);
        listing_add_node_set(listing, (struct node_set){name, end - first, vertices + first, 0});
    }
}

/* The references of vertices make groups of points; or sets of nodes, if no faces are listed. */
static void label_vertices(const struct parser *parser)
{
    struct listing *listing = parser->listing;
    bool has_dim[4] = {false};
    for (int e = 0; e < listing->element_count; e++)
        has_dim[listing->elements[e].kind->shape->dim] = true;
    if (has_dim[3] ? !has_dim[2] : has_dim[2] && !has_dim[1]) {
        add_node_sets(parser);
        return;
    }
    for (int32_t v = 0; v < listing->node_count; v++)
        if (parser->references[v] != 0)
            listing_add_piece(listing, 1, &v, parser->references[v]);
}

void medit_parse(struct listing *listing, const char *data, size_t size)
{
    struct parser parser = {
        .in = {.start = data, .at = data, .end = data + size, .message = listing->message},
        .listing = listing};
    if (size >= 4 && (memcmp(data, "\1\0\0\0", 4) == 0 || memcmp(data, "\0\0\0\1", 4) == 0))
        read_binary(&parser);
    else if (mentions(data, size < 65536 ? size : 65536, "MeshVersionFormatted"))
        read_text(&parser);
    else
        scan_fail(&parser.in, "this is not a Medit mesh: it does not start with MeshVersionFormatted. Other "
                              "programs use the ending .mesh too; have yours save a .vtk or a .msh file");
    if (is_going(&parser) && parser.references)
        label_vertices(&parser);
}
