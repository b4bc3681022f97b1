/* Reads VTK's XML files, and those that they name: the pieces of a .pvtu, or the last frame of a .pvd. */
#include "blocks.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEPTH = 2 };

struct attributes {
    const char **names;
    const char **values;
};

/* The DataArray that is open. */
struct open_array {
    struct numbers *numbers; /* NULL if there is none, or it is of no use */
    struct storage storage;
    int line;
    bool is_text;
    bool is_appended;
    uint64_t offset;
    GString *text;
};

struct document {
    struct listing *listing;
    const char *path;
    struct encoding encoding;
    const char *appended; /* just after its "_", or NULL */
    bool is_appended_raw;
    const char *end;
    struct piece ***next; /* where the next piece goes */
    struct piece *piece;
    struct open_array array;
    GPtrArray *sources; /* the files that it names */
    char *time;         /* of those */
};

static const char *attribute(const struct attributes *attributes, const char *name, const char *fallback)
{
    for (int i = 0; attributes->names[i]; i++)
        if (strcmp(attributes->names[i], name) == 0)
            return attributes->values[i];
    return fallback;
}

static const char *copy_of(struct listing *listing, const char *text)
{
    return listing_decode(listing, text, strlen(text));
}

static void start_file(struct document *document, const struct attributes *attributes)
{
    const char *type = attribute(attributes, "type", "");
    const char *compressor = attribute(attributes, "compressor", "");
    document->encoding = (struct encoding){
        .big_endian = strcmp(attribute(attributes, "byte_order", ""), "BigEndian") == 0,
        .header_width = strcmp(attribute(attributes, "header_type", ""), "UInt64") == 0 ? 8 : 4,
        .compressor = *compressor ? copy_of(document->listing, compressor) : NULL,
    };
    if (!g_str_has_suffix(type, "Grid") && !g_str_has_suffix(type, "PolyData") &&
        strcmp(type, "Collection") != 0)
        listing_fail(document->listing,
                     "VTK's %.40s is not supported. Save it as an unstructured grid, a .vtu", type);
}

static void start_piece(struct document *document, const struct attributes *attributes)
{
    const char *source = attribute(attributes, "Source", NULL);
    if (source)
        g_ptr_array_add(document->sources, g_strdup(source));
    document->piece = source ? NULL : listing_take(document->listing, 1, sizeof *document->piece);
    if (!document->piece)
        return;
    **document->next = document->piece;
    *document->next = &document->piece->next;
    char *extent = (char *)attribute(attributes, "Extent", NULL);
    for (int k = 0; k < 3 && extent; k++) {
        const double low = (double)strtol(extent, &extent, 10);
        document->piece->sides[k] = (double)strtol(extent, &extent, 10) - low + 1;
    }
}

static void note_frame(struct document *document, const struct attributes *attributes)
{
    const char *time = attribute(attributes, "timestep", "");
    if (g_strcmp0(time, document->time) != 0)
        g_ptr_array_set_size(document->sources, 0);
    g_free(document->time);
    document->time = g_strdup(time);
    g_ptr_array_add(document->sources, g_strdup(attribute(attributes, "file", "")));
}

/* Where an array goes, by the element that it is in; NULL if it is of no use. */
static struct numbers *place_of(struct document *document, const char *parent, const char *name)
{
    static const char *const lists[LIST_COUNT] = {"Verts", "Lines", "Polys", "Strips", "Cells"};
    struct piece *piece = document->piece;
    if (strcmp(parent, "Points") == 0)
        return &piece->points;
    for (int k = 0; k < 3 && strcmp(parent, "Coordinates") == 0; k++)
        if (piece->axes[k].components == 0)
            return &piece->axes[k];
    for (enum list list = 0; list < LIST_COUNT; list++)
        if (strcmp(parent, lists[list]) == 0)
            return strcmp(name, "connectivity") == 0 ? &piece->connectivity[list]
                   : strcmp(name, "offsets") == 0    ? &piece->ends[list]
                   : strcmp(name, "types") == 0      ? &piece->types
                                                     : NULL;
    const bool is_on_cells = strcmp(parent, "CellData") == 0;
    struct numbers *array = is_on_cells || strcmp(parent, "PointData") == 0
                                ? listing_take(document->listing, 1, sizeof *array)
                                : NULL;
    if (array) {
        *array = (struct numbers){.is_on_cells = is_on_cells, .earlier = piece->last_array};
        piece->last_array = array;
    }
    return array;
}

static void start_array(struct document *document, GMarkupParseContext *context,
                        const struct attributes *attributes)
{
    const GSList *parents = g_markup_parse_context_get_element_stack(context)->next;
    const char *name = attribute(attributes, "Name", "");
    const char *format = attribute(attributes, "format", "ascii");
    struct open_array *array = &document->array;
    array->storage = storage_named(attribute(attributes, "type", ""));
    array->numbers = document->piece && parents && array->storage.width > 0
                         ? place_of(document, parents->data, name)
                         : NULL;
    if (!array->numbers)
        return;
    g_markup_parse_context_get_position(context, &array->line, NULL);
    array->is_text = g_ascii_strcasecmp(format, "ascii") == 0;
    array->is_appended = g_ascii_strcasecmp(format, "appended") == 0;
    array->offset = g_ascii_strtoull(attribute(attributes, "offset", "0"), NULL, 10);
    g_string_truncate(array->text, 0);
    const uint64_t components = g_ascii_strtoull(attribute(attributes, "NumberOfComponents", "1"), NULL, 10);
    array->numbers->components = (int)CLAMP(components, 1, 1000000);
    array->numbers->name = copy_of(document->listing, name);
    array->numbers->count = 0;
}

static void start_element(GMarkupParseContext *context, const char *element, const char **names,
                          const char **values, void *data, GError **error)
{
    (void)error;
    struct document *document = data;
    const struct attributes attributes = {names, values};
    if (listing_failed(document->listing))
        return;
    if (strcmp(element, "VTKFile") == 0)
        start_file(document, &attributes);
    else if (strcmp(element, "Piece") == 0)
        start_piece(document, &attributes);
    else if (strcmp(element, "DataSet") == 0)
        note_frame(document, &attributes);
    else if (strcmp(element, "DataArray") == 0)
        start_array(document, context, &attributes);
}

static void take_text(GMarkupParseContext *context, const char *text, gsize length, void *data,
                      GError **error)
{
    (void)error;
    struct document *document = data;
    if (document->array.numbers && g_strcmp0(g_markup_parse_context_get_element(context), "DataArray") == 0)
        g_string_append_len(document->array.text, text, (gssize)length);
}

static const char *read_text(struct document *document)
{
    const struct open_array *array = &document->array;
    const char *text = array->text->str;
    char fault[MESSAGE_SIZE] = "";
    for (const char *c = text; *c; c++)
        array->numbers->count += !g_ascii_isspace(*c) && (c == text || g_ascii_isspace(c[-1]));
    struct scanner in = {.start = text, .at = text, .end = text + array->text->len, .message = fault};
    scan_numbers(document->listing, &in, array->storage, array->numbers);
    return *fault ? "has a word that is no number. Save the mesh again" : NULL;
}

static const char *read_binary(struct document *document)
{
    const struct open_array *array = &document->array;
    if (array->is_appended &&
        (!document->appended || array->offset > (uint64_t)(document->end - document->appended)))
        return "lies beyond the appended data. Copy the file again";
    struct encoding encoding = document->encoding;
    encoding.is_base64 = !array->is_appended || !document->is_appended_raw;
    const char *start = array->is_appended ? document->appended + array->offset : array->text->str;
    struct pool scratch = {0};
    struct contents bytes;
    const char *fault = decode_array(
        &encoding, start, array->is_appended ? document->end : start + array->text->len, &scratch, &bytes);
    if (!fault) {
        struct scanner in = {.start = bytes.data,
                             .at = bytes.data,
                             .end = bytes.data + bytes.size,
                             .binary = true,
                             .big_endian = encoding.big_endian,
                             .message = document->listing->message};
        array->numbers->count = bytes.size / array->storage.width;
        scan_numbers(document->listing, &in, array->storage, array->numbers);
    }
    pool_free(&scratch);
    return fault;
}

static void end_element(GMarkupParseContext *context, const char *element, void *data, GError **error)
{
    (void)context;
    (void)error;
    struct document *document = data;
    struct open_array *array = &document->array;
    if (strcmp(element, "DataArray") != 0 || !array->numbers || listing_failed(document->listing))
        return;
    const char *fault = array->is_text ? read_text(document) : read_binary(document);
    if (fault)
        listing_fail(document->listing, "line %d: the array \"%.60s\" %s", array->line, array->numbers->name,
                     fault);
    array->numbers = NULL;
}

/* Raw data are not XML. Returns the length of what comes before them. */
static size_t find_appended(struct document *document, const char *data, size_t size)
{
    const char *tag = g_strstr_len(data, (gssize)size, "<AppendedData");
    const char *close = tag ? memchr(tag, '>', document->end - tag) : NULL;
    const char *mark = close ? memchr(close, '_', document->end - close) : NULL;
    if (mark) {
        document->appended = mark + 1;
        document->is_appended_raw = mentions(tag, close - tag, "raw");
    }
    return tag ? (size_t)(tag - data) : size;
}

static void parse_markup(struct document *document, const char *data, size_t size)
{
    static const GMarkupParser callbacks = {
        .start_element = start_element, .end_element = end_element, .text = take_text};
    if (!mentions(data, MIN(size, 65536), "<VTKFile")) {
        listing_fail(document->listing,
                     "this is not a VTK file: it starts neither with <VTKFile nor with # vtk DataFile");
        return;
    }
    const size_t length = find_appended(document, data, size);
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&callbacks, 0, document, NULL);
    g_autoptr(GError) error = NULL;
    if (g_markup_parse_context_parse(context, data, (gssize)length, &error) &&
        (length < size || g_markup_parse_context_end_parse(context, &error)))
        return;
    int line = 0;
    g_markup_parse_context_get_position(context, &line, NULL);
    listing_fail(document->listing, "line %d: the XML is cut short or damaged. Copy the file again. (%.200s)",
                 line, error->message);
}

static void read_document(struct listing *listing, const char *path, struct contents contents, int depth,
                          struct piece ***next);

static void read_source(const struct document *document, const char *name, int depth)
{
    struct listing *listing = document->listing;
    if (!document->path || depth > MOST_DEPTH) {
        listing_fail(listing, "files that name other files are nested too deeply. Name a .vtu");
        return;
    }
    g_autofree char *path = path_beside(document->path, name);
    struct pool pool = {0};
    struct contents contents;
    const char *reason = path ? load_file(path, &pool, &contents) : "memory is short";
    if (reason)
        listing_fail(listing, "cannot read its part %.200s: %s", name, reason);
    else
        read_document(listing, path, contents, depth, document->next);
    if (!reason && listing_failed(listing)) {
        g_autofree char *message = g_strdup(listing->message);
        g_snprintf(listing->message, MESSAGE_SIZE, "in %.100s, %s", name, message);
    }
    pool_free(&pool);
}

static void read_document(struct listing *listing, const char *path, struct contents contents, int depth,
                          struct piece ***next)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GPtrArray) sources = g_ptr_array_new_with_free_func(g_free);
    struct document document = {.listing = listing,
                                .path = path,
                                .encoding.header_width = 4,
                                .end = contents.data + contents.size,
                                .next = next,
                                .array.text = text,
                                .sources = sources};
    parse_markup(&document, contents.data, contents.size);
    if (document.time && sources->len > 1)
        listing_fail(listing, "its last frame has %u meshes. Name the file of one, such as %.200s",
                     sources->len, (char *)sources->pdata[0]);
    for (guint i = 0; i < sources->len && !listing_failed(listing); i++)
        read_source(&document, sources->pdata[i], depth + 1);
    g_free(document.time);
}

struct piece *read_xml(struct listing *listing, const char *data, size_t size)
{
    struct piece *first = NULL;
    struct piece **next = &first;
    read_document(listing, listing->path, (struct contents){(char *)data, size}, 0, &next);
    return first;
}
