/* Reads VTK's legacy format. Each keyword has a line of text, and then numbers as text or big-endian. */
#define _POSIX_C_SOURCE 200809L

#include "piece.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct parser {
    struct scanner in;
    struct listing *listing;
    struct piece *piece;
    bool is_binary;
    bool has_data; /* POINT_DATA or CELL_DATA has begun */
    bool is_on_cells;
    size_t tuple_count;
    bool is_uniform; /* the points are given by these two */
    double origin[3];
    double spacing[3];
};

static bool is(const char *word, const char *keyword)
{
    return strcasecmp(word, keyword) == 0;
}

/* Binary numbers may look like blanks, so this only looks ahead. */
static bool comes_next(const struct parser *parser, const char *keyword)
{
    struct scanner ahead = parser->in;
    return scan_more(&ahead) &&
           mentions(ahead.at, (size_t)(ahead.end - ahead.at) < strlen(keyword) ? 0 : strlen(keyword),
                    keyword);
}

static size_t read_count(struct parser *parser)
{
    const int32_t count = scan_int(&parser->in);
    if (count < 0)
        scan_fail(&parser->in, "a count is negative. Save the mesh again");
    return count < 0 ? 0 : count;
}

/* In binary, a string follows its length, whose first two bits say how many bytes that has. */
static void skip_strings(struct parser *parser, size_t count)
{
    static const int widths[] = {8, 4, 2, 1};
    struct scanner *in = &parser->in;
    for (size_t i = 0; i < count && in->at < in->end && !in->failed; i++) {
        if (!parser->is_binary) {
            scan_line(in);
            continue;
        }
        const int width = widths[(unsigned char)*in->at >> 6];
        for (uint64_t left = scan_bytes(in, width) & (UINT64_MAX >> (66 - 8 * width));
             left > 0 && !in->failed; left--)
            scan_bytes(in, 1);
    }
}

/* Reads the numbers that follow the present line. */
static struct numbers read_numbers(struct parser *parser, const char *type, size_t tuples, size_t components)
{
    struct scanner *in = &parser->in;
    struct numbers numbers = {.components = (int)components, .count = tuples * components};
    const bool are_bits = is(type, "bit");
    const struct storage storage = storage_named(are_bits ? "char" : type);
    if (parser->is_binary || storage.width == 0)
        scan_line(in);
    if (is(type, "string") || is(type, "utf8_string"))
        skip_strings(parser, numbers.count);
    else if (storage.width == 0)
        scan_fail(in, "\"%.40s\" is not a type of number. Save the mesh again", type);
    if (storage.width == 0)
        return (struct numbers){0};
    if (are_bits && parser->is_binary)
        numbers.count = (numbers.count + 7) / 8;
    in->binary = parser->is_binary;
    scan_numbers(parser->listing, in, storage, &numbers);
    in->binary = false;
    return are_bits && parser->is_binary ? (struct numbers){0} : numbers;
}

static struct numbers read_typed(struct parser *parser, size_t tuples, size_t components)
{
    char type[WORD_SIZE];
    scan_word(&parser->in, type);
    return read_numbers(parser, type, tuples, components);
}

/* It ends at an empty line. */
static void skip_metadata(struct parser *parser)
{
    struct scanner *in = &parser->in;
    if (!comes_next(parser, "METADATA"))
        return;
    scan_more(in);
    while (in->at < in->end && scan_line(in) > 1)
        continue;
}

/* Before version 5, each cell has its count and then its points. */
static void split_cells(struct parser *parser, size_t count, struct numbers *all, struct numbers *ends)
{
    ends->values = listing_take(parser->listing, count <= all->count ? count : 0, sizeof *ends->values);
    size_t kept = 0;
    for (size_t at = 0; ends->values && ends->count < count; ends->count++) {
        if (count > all->count || at >= all->count ||
            !(all->values[at] >= 0 && all->values[at] < (double)(all->count - at))) {
            scan_fail(&parser->in, "cell %zu runs past the end of its list. Save the mesh again",
                      ends->count);
            return;
        }
        for (size_t left = (size_t)all->values[at++]; left > 0; left--)
            all->values[kept++] = all->values[at++];
        ends->values[ends->count] = (double)kept;
    }
    all->count = kept;
}

static void read_cells(struct parser *parser, enum list list)
{
    struct numbers *ends = &parser->piece->ends[list];
    struct numbers *connectivity = &parser->piece->connectivity[list];
    const size_t count = read_count(parser);
    const size_t size = read_count(parser);
    *ends = (struct numbers){0};
    if (!comes_next(parser, "OFFSETS")) {
        *connectivity = read_numbers(parser, "int", size, 1);
        split_cells(parser, count, connectivity, ends);
        return;
    }
    char word[WORD_SIZE];
    scan_word(&parser->in, word);
    *ends = read_typed(parser, count, 1);
    if (ends->count > 0)
        *ends = (struct numbers){.count = ends->count - 1, .values = ends->values + 1};
    skip_metadata(parser);
    scan_word(&parser->in, word);
    *connectivity = read_typed(parser, size, 1);
}

/* A byte that a word cannot have is written as %XX. */
static const char *read_name(struct parser *parser)
{
    struct scanner *in = &parser->in;
    char name[WORD_SIZE];
    size_t length = 0;
    for (scan_more(in); in->at < in->end && !isspace((unsigned char)*in->at); in->at++) {
        char byte = *in->at;
        if (byte == '%' && in->end - in->at > 2) {
            byte = (char)strtol((char[]){in->at[1], in->at[2], '\0'}, NULL, 16);
            in->at += 2;
        }
        if (length < WORD_SIZE)
            name[length++] = byte;
    }
    return listing_decode(parser->listing, name, length);
}

static void keep_array(struct parser *parser, const char *name, struct numbers numbers)
{
    struct numbers *array = parser->has_data ? listing_take(parser->listing, 1, sizeof *array) : NULL;
    if (!array)
        return;
    *array = numbers;
    array->name = name;
    array->is_on_cells = parser->is_on_cells;
    array->earlier = parser->piece->last_array;
    parser->piece->last_array = array;
}

static void read_field(struct parser *parser)
{
    read_name(parser);
    for (size_t left = read_count(parser); left > 0 && !listing_failed(parser->listing); left--) {
        skip_metadata(parser);
        const char *name = read_name(parser);
        if (!name || is(name, "NULL_ARRAY"))
            continue;
        const size_t components = read_count(parser);
        const size_t tuples = read_count(parser);
        keep_array(parser, name, read_typed(parser, tuples, components));
    }
}

static void read_scalars(struct parser *parser)
{
    struct scanner *in = &parser->in;
    const char *name = read_name(parser);
    char type[WORD_SIZE];
    scan_word(in, type);
    while (in->at < in->end && (*in->at == ' ' || *in->at == '\t'))
        in->at++;
    const size_t components = in->at < in->end && isdigit((unsigned char)*in->at) ? read_count(parser) : 1;
    if (comes_next(parser, "LOOKUP_TABLE")) {
        read_name(parser);
        read_name(parser);
    }
    keep_array(parser, name, read_numbers(parser, type, parser->tuple_count, components));
}

/* Returns false for a keyword that is not of an array. */
static bool read_attribute(struct parser *parser, const char *word)
{
    static const struct {
        const char *keyword;
        size_t components;
    } plain[] = {{"VECTORS", 3},    {"NORMALS", 3},      {"TENSORS", 9},   {"TENSORS6", 6},
                 {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}, {"EDGE_FLAGS", 1}};
    for (size_t i = 0; i < sizeof plain / sizeof *plain; i++)
        if (is(word, plain[i].keyword)) {
            const char *name = read_name(parser);
            keep_array(parser, name, read_typed(parser, parser->tuple_count, plain[i].components));
            return true;
        }
    if (is(word, "SCALARS")) {
        read_scalars(parser);
    } else if (is(word, "FIELD")) {
        read_field(parser);
    } else if (is(word, "TEXTURE_COORDINATES")) {
        read_name(parser);
        read_typed(parser, parser->tuple_count, read_count(parser));
    } else if (is(word, "COLOR_SCALARS") || is(word, "LOOKUP_TABLE")) {
        read_name(parser);
        read_numbers(parser, "unsigned_char", is(word, "LOOKUP_TABLE") ? 4 : parser->tuple_count,
                     read_count(parser));
    } else {
        return false;
    }
    return true;
}

static void read_triple(struct parser *parser, double triple[3], bool are_counts)
{
    for (int k = 0; k < 3; k++)
        triple[k] = are_counts ? (double)read_count(parser) : scan_real(&parser->in);
}

/* Returns false for a keyword that is not of the points or the cells. */
static bool read_geometry(struct parser *parser, const char *word)
{
    static const char *const lists[LIST_COUNT] = {"VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS",
                                                  "CELLS"};
    static const char *const axes[] = {"X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES"};
    struct piece *piece = parser->piece;
    for (enum list list = 0; list < LIST_COUNT; list++)
        if (is(word, lists[list])) {
            read_cells(parser, list);
            return true;
        }
    for (int k = 0; k < 3; k++)
        if (is(word, axes[k])) {
            piece->axes[k] = read_typed(parser, read_count(parser), 1);
            return true;
        }
    if (is(word, "POINTS"))
        piece->points = read_typed(parser, read_count(parser), 3);
    else if (is(word, "CELL_TYPES"))
        piece->types = read_numbers(parser, "int", read_count(parser), 1);
    else if (is(word, "DIMENSIONS"))
        read_triple(parser, piece->sides, true);
    else if (is(word, "ORIGIN"))
        read_triple(parser, parser->origin, false);
    else if (is(word, "SPACING") || is(word, "ASPECT_RATIO"))
        read_triple(parser, parser->spacing, false);
    else
        return false;
    return true;
}

static void read_keyword(struct parser *parser)
{
    char word[WORD_SIZE];
    scan_word(&parser->in, word);
    if (is(word, "DATASET")) {
        scan_word(&parser->in, word);
        parser->is_uniform = is(word, "STRUCTURED_POINTS");
    } else if (is(word, "POINT_DATA") || is(word, "CELL_DATA")) {
        parser->has_data = true;
        parser->is_on_cells = is(word, "CELL_DATA");
        parser->tuple_count = read_count(parser);
    } else if (!read_geometry(parser, word) && !read_attribute(parser, word)) {
        scan_fail(&parser->in, "expected a keyword, not \"%.40s\". Check the count of the list before it",
                  word);
    }
    skip_metadata(parser);
}

static void space_evenly(struct parser *parser)
{
    for (int k = 0; k < 3 && parser->piece->sides[k] <= BRIO_MAX_CELLS; k++) {
        struct numbers *axis = &parser->piece->axes[k];
        axis->count = (size_t)parser->piece->sides[k];
        axis->values = listing_take(parser->listing, axis->count, sizeof *axis->values);
        for (size_t i = 0; axis->values && i < axis->count; i++)
            axis->values[i] = parser->origin[k] + (double)i * parser->spacing[k];
    }
}

struct piece *read_legacy(struct listing *listing, const char *data, size_t size)
{
    struct parser parser = {
        .in =
            {.start = data, .at = data, .end = data + size, .big_endian = true, .message = listing->message},
        .listing = listing,
        .piece = listing_take(listing, 1, sizeof *parser.piece),
        .spacing = {1, 1, 1},
    };
    struct scanner *in = &parser.in;
    scan_more(in);
    scan_line(in);
    const struct scanner title = *in;
    scan_line(in);
    if (!comes_next(&parser, "ASCII") && !comes_next(&parser, "BINARY"))
        *in = title;
    char word[WORD_SIZE];
    scan_word(in, word);
    parser.is_binary = is(word, "BINARY");
    if (!parser.is_binary && !is(word, "ASCII"))
        scan_fail(in, "expected a title, and then ASCII or BINARY. Save the mesh again");
    while (!listing_failed(listing) && scan_more(in))
        read_keyword(&parser);
    if (parser.is_uniform)
        space_evenly(&parser);
    return parser.piece;
}
