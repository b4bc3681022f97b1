/* A mesh as a file or a mesher lists it. */
#include "listing.h"

#include <iconv.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct advice usual_advice = {
    .no_cells = "Save the elements as well as the nodes",
    .mixed_orders = "Give all the cells one order",
    .folded_curved_cell = "",
    .empty_group = "Check it in the program that made the mesh.",
    .loose_point = "Put a vertex there",
    .loose_group = "Mesh them together with the cells.",
};

void listing_init(struct listing *listing, struct pool *lasting)
{
    *listing = (struct listing){.kinds.pool = lasting, .advice = &usual_advice};
}

void listing_free(struct listing *listing)
{
    free(listing->coordinates);
    free(listing->elements);
    free(listing->names);
    free(listing->node_sets);
    pool_free(&listing->pool);
}

bool listing_fail(struct listing *listing, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!listing_failed(listing))
        vsnprintf(listing->message, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

bool listing_fail_for_memory(struct listing *listing)
{
    listing_fail(listing, "there is not enough memory for this mesh. Make it coarser");
    return false;
}

void listing_warn(struct listing *listing, const char *format, ...)
{
    size_t length = strlen(listing->warning);
    if (length > 0 && length < MESSAGE_SIZE - 1)
        listing->warning[length++] = ' ';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(listing->warning + length, MESSAGE_SIZE - length, format, arguments);
    va_end(arguments);
}

void *listing_take(struct listing *listing, size_t count, size_t size)
{
    void *memory = listing_failed(listing) ? NULL : pool_take(&listing->pool, count, size);
    if (!memory)
        listing_fail_for_memory(listing);
    return memory;
}

int32_t *listing_take_numbers(struct listing *listing, int count)
{
    enum { BATCH = 4096 };
    if (count > BATCH || listing_failed(listing))
        return listing_take(listing, count, sizeof(int32_t));
    if (!listing->spare || listing->spare_count < count) {
        listing->spare = listing_take(listing, BATCH, sizeof *listing->spare);
        if (!listing->spare)
            return NULL;
        listing->spare_count = BATCH;
    }
    listing->spare_count -= count;
    return listing->spare + listing->spare_count;
}

/* Stores the text as a string in UTF-8. False if it is not in that encoding. */
static bool convert(const char *encoding, const char *text, size_t length, char *result, size_t room)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return false;
    char *rest = (char *)text;
    const bool is_valid = iconv(converter, &rest, &length, &result, &room) != (size_t)-1;
    *result = '\0';
    iconv_close(converter);
    return is_valid;
}

/* Windows-1252 leaves five bytes undefined, and Latin-1 takes any. */
const char *listing_decode(struct listing *listing, const char *text, size_t length)
{
    static const char *const encodings[] = {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
    const size_t room = 3 * length; /* no byte becomes more than three */
    char *name = listing_take(listing, room + 1, 1);
    if (!name)
        return NULL;
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++)
        if (convert(encodings[i], text, length, name, room))
            return name;
    return memcpy(name, text, length); /* the system has no tables for iconv */
}

/* Appends an item to an array whose capacity is the next power of two. Returns the array. */
static void *append(struct listing *listing, void *items, int *count, const void *item, size_t size)
{
    if (listing_failed(listing))
        return items;
    if ((*count & (*count - 1)) == 0) {
        void *larger = *count < 1 << 30 ? realloc(items, (*count ? 2 * (size_t)*count : 1) * size) : NULL;
        if (!larger) {
            listing_fail_for_memory(listing);
            return items;
        }
        items = larger;
    }
    memcpy((char *)items + (size_t)(*count)++ * size, item, size);
    return items;
}

void listing_add_node(struct listing *listing, const double x[3])
{
    for (int k = 0; k < 3; k++)
        if (!(fabs(x[k]) < 1e100))
            listing_fail(listing, "a node has the coordinate %g, after %d good nodes. Mesh the model again",
                         x[k], listing->node_count);
    listing->coordinates = append(listing, listing->coordinates, &listing->node_count, x, sizeof(double[3]));
}

void listing_add_element(struct listing *listing, const struct element *element)
{
    listing->elements = append(listing, listing->elements, &listing->element_count, element, sizeof *element);
}

void listing_add_listed(struct listing *listing, uint64_t tag, const struct layout *layout,
                        const int32_t *listed)
{
    int32_t *nodes = listing_failed(listing) ? NULL : listing_take_numbers(listing, layout->kind->node_count);
    if (!nodes)
        return;
    for (int n = 0; n < layout->count; n++) {
        if (listed[n] < 0 || listed[n] >= listing->node_count)
            listing_fail(listing, "element %" PRIu64 " has a node beyond the file's %d. Save the mesh again",
                         tag, listing->node_count);
        if (layout->nodes[n] >= 0)
            nodes[layout->nodes[n]] = listed[n];
    }
    listing_add_element(listing, &(struct element){.tag = tag,
                                                   .kind = layout->kind,
                                                   .nodes = nodes,
                                                   .entity = NO_ENTITY,
                                                   .row = listing->element_count});
}

void listing_enrol(struct listing *listing, int element, int32_t group)
{
    int32_t *number = listing_take_numbers(listing, 1);
    if (!number)
        return;
    *number = group;
    struct element member = listing->elements[element];
    member.groups = number;
    member.group_count = 1;
    if (listing->elements[element].group_count == 0)
        listing->elements[element] = member;
    else
        listing_add_element(listing, &member);
}

void listing_add_piece(struct listing *listing, int count, const int32_t *vertices, int32_t group)
{
    static const enum shape_name shapes[] = {POINT, LINE, TRIANGLE, QUAD};
    int32_t distinct[4] = {vertices[0]};
    int kept = 1;
    for (int v = 1; v < count; v++)
        if (vertices[v] != distinct[kept - 1] && vertices[v] != distinct[0])
            distinct[kept++] = vertices[v];
    if (kept < count && kept < 3) /* the side of a collapsed element that has shrunk to nothing */
        return;
    struct layout layout;
    if (!layout_of_words(&listing->kinds, shapes[kept - 1], "", &layout))
        listing_fail_for_memory(listing);
    listing_add_listed(listing, 0, &layout, distinct);
    listing_enrol(listing, listing->element_count - 1, group);
}

void listing_add_side(struct listing *listing, int element, const char *word, int32_t group)
{
    const struct element *whole = &listing->elements[element];
    const int count = (int)strcspn(word, " ");
    int32_t vertices[4] = {0};
    for (int v = 0; v < count; v++)
        vertices[v] = whole->nodes[round_vertex(whole->kind->name, word[v] - '0')];
    listing_add_piece(listing, count, vertices, group);
}

void listing_name_group(struct listing *listing, int dim, int32_t number, const char *name)
{
    const struct group_name entry = {{number <= UNNUMBERED ? -1 : dim, number}, name};
    if (name && *name)
        listing->names = append(listing, listing->names, &listing->name_count, &entry, sizeof entry);
}

int32_t listing_add_group(struct listing *listing, const char *name)
{
    const int32_t number = UNNUMBERED - listing->name_count;
    listing_name_group(listing, -1, number, name && *name ? name : "unnamed");
    return number;
}

void listing_add_node_set(struct listing *listing, struct node_set set)
{
    listing->node_sets = append(listing, listing->node_sets, &listing->node_set_count, &set, sizeof set);
}

double *listing_add_array(struct listing *listing, const char *name, bool is_on_cells, int components,
                          size_t count)
{
    struct pool *pool = listing->kinds.pool;
    struct array *array = listing_failed(listing) ? NULL : pool_take(pool, 1, sizeof *array);
    if (array)
        *array = (struct array){pool_copy(pool, name, strlen(name)), is_on_cells, components,
                                pool_take(pool, count, components * sizeof(double)), listing->last_array};
    if (!array || !array->name || !array->values) {
        listing_fail_for_memory(listing);
        return NULL;
    }
    for (size_t i = 0; i < count * components; i++)
        array->values[i] = NAN;
    listing->last_array = array;
    return array->values;
}

bool listing_index_names(struct listing *listing)
{
    listing->group_names = listing_take(listing, listing->name_count, sizeof *listing->group_names);
    if (!listing->group_names || !table_init(&listing->named_groups, &listing->pool, 2, listing->name_count))
        return listing_fail_for_memory(listing);
    for (int n = listing->name_count - 1; n >= 0; n--) {
        const int index = table_add(&listing->named_groups, listing->names[n].key);
        if (!listing->group_names[index])
            listing->group_names[index] = listing->names[n].text;
    }
    return true;
}

const char *listing_group_name(const struct listing *listing, int dim, int32_t number)
{
    const int index =
        table_find(&listing->named_groups, (int32_t[]){number <= UNNUMBERED ? -1 : dim, number});
    return index < 0 ? NULL : listing->group_names[index];
}
