/* Puts the pieces of a VTK file together, with their arrays and the groups that one of those numbers. */
#define _POSIX_C_SOURCE 200809L

#include "piece.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_ARRAYS = 256, MOST_COMPONENTS = 81 };

/* What programs call the array that numbers their groups, in order of preference. */
static const char *const usual_labels[] = {
    "gmsh:physical", "CellEntityIds", "material",  "mat_id",      "MaterialIDs", "MaterialID",
    "material_id",   "attribute",     "medit:ref", "cell_tags",   "region",      "RegionId",
    "subdomain",     "ObjectId",      "BlockId",   "ModelFaceID",
};

static const struct array *find_array(const struct listing *listing, const char *name, bool is_on_cells,
                                      int (*compare)(const char *, const char *))
{
    for (const struct array *array = listing->last_array; array; array = array->earlier)
        if (array->is_on_cells == is_on_cells && compare(array->name, name) == 0)
            return array;
    return NULL;
}

/* Where a piece lies among all the nodes, [0], and among all the cells, [1]. */
struct span {
    size_t first[2];
    size_t count[2];
};

/* An array of the wrong length is left out. */
static void copy_arrays(struct listing *listing, const struct piece *piece, const struct span *span,
                        const size_t totals[2], int *array_count)
{
    for (const struct numbers *given = piece->last_array; given; given = given->earlier) {
        const int side = given->is_on_cells;
        const int components = given->components;
        if (given->count == 0 || given->count != span->count[side] * components ||
            components > MOST_COMPONENTS)
            continue;
        const struct array *array = find_array(listing, given->name, side, strcmp);
        if (!array && (*array_count)++ < MOST_ARRAYS &&
            listing_add_array(listing, given->name, side, components, totals[side]))
            array = listing->last_array;
        if (array && array->components == components)
            memcpy(array->values + span->first[side] * components, given->values,
                   given->count * sizeof(double));
    }
}

static const struct array *choose_labels(struct listing *listing)
{
    const struct array *array = listing->labels ? find_array(listing, listing->labels, true, strcmp) : NULL;
    for (size_t i = 0; !listing->labels && !array && i < sizeof usual_labels / sizeof *usual_labels; i++)
        array = find_array(listing, usual_labels[i], true, strcasecmp);
    if (array && array->components == 1)
        return array;
    char names[MESSAGE_SIZE / 2] = "";
    for (array = listing->last_array; array; array = array->earlier)
        if (array->is_on_cells && array->components == 1)
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? ", " : "",
                     array->name);
    if (listing->labels)
        listing_fail(listing, "the cells have no array \"%.80s\" of single numbers. They have: %s",
                     listing->labels, *names ? names : "none");
    return NULL;
}

static void label_elements(struct listing *listing)
{
    const struct array *array = choose_labels(listing);
    for (int e = 0; array && e < listing->element_count && !listing_failed(listing); e++) {
        const double label = array->values[listing->elements[e].row];
        if (label == round(label) && fabs(label) < -(double)UNNUMBERED)
            listing_enrol(listing, e, (int32_t)label);
        else if (listing->labels)
            listing_fail(listing, "cell %d has the label %g. Choose an array of whole numbers",
                         listing->elements[e].row, label);
    }
}

static void drop_hidden_cells(struct listing *listing)
{
    enum { HIDDEN = 32 };
    const struct array *ghosts = find_array(listing, "vtkGhostType", true, strcmp);
    if (!ghosts || ghosts->components != 1)
        return;
    int kept = 0;
    for (int e = 0; e < listing->element_count; e++)
        if (!(fmod(ghosts->values[listing->elements[e].row], 2 * HIDDEN) >= HIDDEN))
            listing->elements[kept++] = listing->elements[e];
    listing->element_count = kept;
}

/* Many programs give every cell points of its own, for fields that may jump. */
static bool shares_no_node(struct listing *listing)
{
    bool *is_used = listing_take(listing, listing->node_count, sizeof *is_used);
    for (int e = 0; is_used && e < listing->element_count; e++)
        for (int v = 0; v < listing->elements[e].kind->shape->vertex_count; v++) {
            if (is_used[listing->elements[e].nodes[v]])
                return false;
            is_used[listing->elements[e].nodes[v]] = true;
        }
    return true;
}

void vtk_parse(struct listing *listing, const char *data, size_t size)
{
    const bool is_xml = !mentions(data, size < 32 ? size : 32, "# vtk");
    const struct piece *first = is_xml ? read_xml(listing, data, size) : read_legacy(listing, data, size);
    size_t piece_count = 0;
    for (const struct piece *piece = first; piece; piece = piece->next)
        piece_count++;
    struct layouts *layouts = layouts_new(listing);
    struct span *spans = listing_take(listing, piece_count, sizeof *spans);
    size_t totals[2] = {0};
    struct span *span = spans;
    for (const struct piece *piece = first; piece && !listing_failed(listing); piece = piece->next, span++) {
        const size_t cell_count = add_piece(listing, layouts, piece, (int)totals[1]);
        *span = (struct span){{totals[0], totals[1]}, {listing->node_count - totals[0], cell_count}};
        totals[0] = listing->node_count;
        totals[1] += cell_count;
    }
    int array_count = 0;
    span = spans;
    for (const struct piece *piece = first; piece && !listing_failed(listing); piece = piece->next)
        copy_arrays(listing, piece, span++, totals, &array_count);
    if (listing_failed(listing))
        return;
    listing->may_be_adapted = true;
    drop_hidden_cells(listing);
    label_elements(listing);
    if (listing->merges == UNSAID && (piece_count > 1 || shares_no_node(listing)))
        listing->merges = YES;
}
