/* Adds the points and the cells of one piece of a VTK file to the listing. */
#include "../common/cells.h"
#include "piece.h"

#include <math.h>

enum {
    VERTEX = 1,
    POLY_VERTEX,
    SEGMENT,
    POLY_LINE,
    THREE_SIDED,
    STRIP,
    POLYGON,
    PIXEL,
    FOUR_SIDED,
    VOXEL = 11
};

struct adding {
    struct listing *listing;
    struct layouts *layouts;
    int first_node;
    int row; /* of the next cell, which messages call it by */
};

/* Before version 9, VTK had the last two upright edges of a Lagrange brick the other way round. Programs
 * that convert a file do not keep its version, so the positions decide. */
static void untangle_brick(const struct listing *listing, int order, int32_t *nodes)
{
    double(*x)[3] = listing->coordinates;
    int32_t *third = nodes + 8 + 10 * (order - 1);
    int32_t *fourth = third + order - 1;
    if (order == 1 ||
        distance_between(x[*third], x[nodes[2]]) + distance_between(x[*fourth], x[nodes[3]]) <=
            distance_between(x[*third], x[nodes[3]]) + distance_between(x[*fourth], x[nodes[2]]))
        return;
    for (int i = 0; i < order - 1; i++) {
        const int32_t node = third[i];
        third[i] = fourth[i];
        fourth[i] = node;
    }
}

static void add_element(const struct adding *adding, int type, size_t count, const double *points)
{
    struct listing *listing = adding->listing;
    const struct layout *layout = layout_of_type(listing, adding->layouts, type, count);
    if (!layout) {
        listing_fail(listing,
                     "cell %d has VTK's type %d with %zu points, which is not supported. Use linear, "
                     "quadratic or Lagrange cells, and split polygons and polyhedra",
                     adding->row, type, count);
        return;
    }
    int32_t nodes[MAX_NODES] = {0};
    for (size_t n = 0; n < count; n++) {
        if (!(points[n] >= 0 && points[n] < listing->node_count - adding->first_node)) {
            listing_fail(listing, "cell %d has point %g, which the file lacks. Save the mesh again",
                         adding->row, points[n]);
            return;
        }
        nodes[n] = adding->first_node + (int32_t)points[n];
    }
    if (type == LAGRANGE_BRICK)
        untangle_brick(listing, layout->kind->order, nodes);
    listing_add_listed(listing, adding->row, layout, nodes);
    if (!listing_failed(listing))
        listing->elements[listing->element_count - 1].row = adding->row;
}

/* A chain of points, lines or triangles becomes its links. */
static void add_cell(struct adding *adding, int type, size_t count, const double *points)
{
    const size_t width = type == POLY_VERTEX ? 1 : type == POLY_LINE ? 2 : type == STRIP ? 3 : 0;
    for (size_t i = 0; width > 0 && i + width <= count; i++)
        add_element(adding, type - 1, width, points + i);
    if (type == POLYGON && (count == 3 || count == 4))
        type = count == 3 ? THREE_SIDED : FOUR_SIDED;
    if (width == 0 && type != 0)
        add_element(adding, type, count, points);
    adding->row++;
}

static void add_list(struct adding *adding, const struct piece *piece, enum list list)
{
    static const int types[] = {
        [VERTS] = POLY_VERTEX, [LINES] = POLY_LINE, [POLYS] = POLYGON, [STRIPS] = STRIP};
    struct listing *listing = adding->listing;
    const struct numbers *ends = &piece->ends[list];
    const struct numbers *connectivity = &piece->connectivity[list];
    if (list == CELLS && piece->types.count != ends->count)
        listing_fail(listing, "there are %zu cells but %zu types. Save the mesh again", ends->count,
                     piece->types.count);
    size_t start = 0;
    for (size_t cell = 0; cell < ends->count && !listing_failed(listing); cell++) {
        const double end = ends->values[cell];
        const double type = list == CELLS ? piece->types.values[cell] : types[list];
        if (!(end >= (double)start && end <= (double)connectivity->count && fabs(type) < 256 &&
              connectivity->values)) {
            listing_fail(listing, "cell %d has a damaged offset or type. Save the mesh again", adding->row);
            return;
        }
        add_cell(adding, (int)type, (size_t)end - start, connectivity->values + start);
        start = (size_t)end;
    }
}

static void add_lattice(struct adding *adding, const double sides[3])
{
    static const int types[] = {VERTEX, SEGMENT, PIXEL, VOXEL};
    double strides[3] = {0};
    int dim = 0;
    int counts[3] = {1, 1, 1};
    double stride = 1;
    for (int k = 0; k < 3; k++) {
        if (sides[k] > 1) {
            counts[dim] = (int)sides[k] - 1;
            strides[dim++] = stride;
        }
        stride *= sides[k];
    }
    for (int cell = 0; cell < counts[0] * counts[1] * counts[2] && !listing_failed(adding->listing); cell++) {
        const int place[3] = {cell % counts[0], cell / counts[0] % counts[1], cell / counts[0] / counts[1]};
        double points[BRIO_MAX_VERTICES] = {0};
        for (int v = 0; v < 1 << dim; v++)
            for (int k = 0; k < dim; k++)
                points[v] += (place[k] + (v >> k & 1)) * strides[k];
        add_cell(adding, types[dim], (size_t)1 << dim, points);
    }
}

static void add_points(struct listing *listing, const struct piece *piece)
{
    const struct numbers *points = &piece->points;
    const struct numbers *axes = piece->axes;
    const bool has_axes = axes[0].count > 0;
    const double lattice_count = piece->sides[0] * piece->sides[1] * piece->sides[2];
    const size_t count = points->components > 0 ? points->count / points->components : 0;
    bool fits = points->components <= 3 && lattice_count <= BRIO_MAX_CELLS;
    for (int k = 0; k < 3 && (has_axes || lattice_count != 0); k++)
        fits = fits && piece->sides[k] >= 1 &&
               (has_axes ? (double)axes[k].count == piece->sides[k] : (double)count == lattice_count);
    if (!fits) {
        listing_fail(listing,
                     "the points do not fit the grid's dimensions, or are too many. Save the mesh again");
        return;
    }
    for (size_t n = 0; n < (has_axes ? (size_t)lattice_count : count) && !listing_failed(listing); n++) {
        double x[3] = {0};
        for (size_t k = 0, rest = n; has_axes && k < 3; rest /= axes[k++].count)
            x[k] = axes[k].values[rest % axes[k].count];
        for (int k = 0; !has_axes && k < points->components; k++)
            x[k] = points->values[n * points->components + k];
        listing_add_node(listing, x);
    }
    if (lattice_count == 0 && piece->sides[0] != 0)
        listing_fail(listing, "the grid has no points. Save the mesh again");
}

int add_piece(struct listing *listing, struct layouts *layouts, const struct piece *piece, int first_row)
{
    struct adding adding = {listing, layouts, listing->node_count, first_row};
    add_points(listing, piece);
    if (piece->sides[0] != 0 && !listing_failed(listing))
        add_lattice(&adding, piece->sides);
    for (enum list list = 0; list < LIST_COUNT; list++)
        add_list(&adding, piece, list);
    return adding.row - first_row;
}
