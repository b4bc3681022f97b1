/* Meshing the curves and the pieces, with smaller cells wherever the last attempt was poor. */
#include "draft.h"

#include "child.h"

#include <brio/host.h>

/* Attempts that mend poor cells, those that mend dented ones, and all. The last mend only invalid cells. */
enum { POLISHING_ROUNDS = 4, DENT_ROUNDS = 7, MOST_ROUNDS = 12 };
/* If chords still cross when they have been halved so often, the curves do. */
enum { MOST_CROSSING_ROUNDS = 5 };
/* The quality below which a new cell is poor, and the most of its diameter that is then demanded. */
static const double POOR = 0.5;
static const double SHRINKAGE = 0.6;
static const double MOST_SHRINKAGE = 6;
/* A cell is dented if it has less than this share of the quality of its straight triangle. */
static const double DENTED = 0.5;
/* The length of an edge in a narrow gap. */
static const double GAP_WIDTHS = 2;

void draft_free(draft *self)
{
    g_array_unref(self->vertices);
    g_array_unref(self->edges);
    g_hash_table_unref(self->by_ends);
    g_array_unref(self->triangles);
    g_free(self);
}

const edge *edge_of(const draft *self, const triangle *triangle, int k, int *hand)
{
    const int found = pairs_get(self->by_ends, triangle->vertices[k], triangle->vertices[(k + 1) % 3]);
    *hand = found & 1;
    return found < 0 ? NULL : &g_array_index(self->edges, edge, found / 2);
}

figure figure_of(const draft *self, const triangle *triangle)
{
    figure made = {.sides = 3};
    for (int k = 0; k < 3; k++) {
        int hand;
        const edge *own = edge_of(self, triangle, k, &hand);
        made.nodes[k] = vertex_at(self, triangle->vertices[k]);
        made.nodes[3 + k] =
            own ? own->middle : (made.nodes[k] + vertex_at(self, triangle->vertices[(k + 1) % 3])) / 2;
    }
    return made;
}

static void add_edges(draft *self, const curve *curve, const GArray *nodes)
{
    edge made = {.ends = {-1, curve->ends[0]}, .curve = curve};
    for (int hand = LEFT; hand <= RIGHT; hand++) {
        const int side = curve->sides[hand];
        made.pieces[hand] = side < 0 ? -1 : self->outline->survey->topology->pieces[side / MOST_SIDES];
    }
    for (guint i = 0; i < nodes->len; i += 2) {
        const bool is_last = i + 1 == nodes->len;
        made.ends[0] = made.ends[1];
        made.ends[1] = is_last ? curve->ends[1] : (int)self->vertices->len;
        made.middle = g_array_index(nodes, point, i);
        if (!is_last)
            g_array_append_vals(self->vertices, &g_array_index(nodes, point, i + 1), 1);
        pairs_put(self->by_ends, made.ends[0], made.ends[1], 2 * (int)self->edges->len + LEFT);
        if (made.pieces[RIGHT] >= 0)
            pairs_put(self->by_ends, made.ends[1], made.ends[0], 2 * (int)self->edges->len + RIGHT);
        g_array_append_val(self->edges, made);
    }
}

static draft *draw_edges(const outline *outline, size_field *field)
{
    g_autoptr(draft) self = g_new(draft, 1);
    *self =
        (draft){outline, g_array_new(FALSE, FALSE, sizeof(point)), g_array_new(FALSE, FALSE, sizeof(edge)),
                pairs_new(), g_array_new(FALSE, FALSE, sizeof(triangle))};
    for (guint i = 0; i < outline->corners->len; i++)
        g_array_append_val(self->vertices, g_array_index(outline->corners, corner, i).position);
    for (guint i = 0; i < outline->curves->len; i++) {
        const curve *each = &g_array_index(outline->curves, curve, i);
        g_autoptr(GArray) nodes = divide_curve(outline, each, field);
        if (!nodes)
            return NULL;
        add_edges(self, each, nodes);
    }
    return g_steal_pointer(&self);
}

static bool share_piece(const edge *a, const edge *b)
{
    for (int hand = LEFT; hand <= RIGHT; hand++)
        if (a->pieces[hand] >= 0 &&
            (a->pieces[hand] == b->pieces[LEFT] || a->pieces[hand] == b->pieces[RIGHT]))
            return true;
    return false;
}

static bool straddles(const draft *self, const edge *a, const edge *b)
{
    const point start = vertex_at(self, b->ends[0]);
    const point along = vertex_at(self, b->ends[1]) - start;
    const double least = 1e-9 * squared(along);
    const double first = cross(along, vertex_at(self, a->ends[0]) - start);
    const double second = cross(along, vertex_at(self, a->ends[1]) - start);
    return (first > least && second < -least) || (first < -least && second > least);
}

static void demand_halves(const draft *self, const edge *edge, size_field *field)
{
    const point start = vertex_at(self, edge->ends[0]);
    const point end = vertex_at(self, edge->ends[1]);
    demand_along(field, start, edge->middle, end, length(end - start) / 2);
}

/* The chords of two curves may cross in a narrow gap. Returns whether some do, and stores where. */
static bool mend_crossings(const draft *self, size_field *field, point *where)
{
    const edge *edges = &g_array_index(self->edges, edge, 0);
    bool has_crossing = false;
    for (const edge *a = edges; a < edges + self->edges->len; a++)
        for (const edge *b = edges; b < a; b++)
            if (share_piece(a, b) && straddles(self, a, b) && straddles(self, b, a)) {
                demand_halves(self, a, field);
                demand_halves(self, b, field);
                has_crossing = true;
                *where = a->middle;
            }
    return has_crossing;
}

/* Smaller cells would be no better in a sharp corner. */
static bool fills_corner(const draft *self, const triangle *triangle)
{
    for (int k = 0; k < 3; k++) {
        int hand;
        if (triangle->vertices[k] < (int)self->outline->corners->len && edge_of(self, triangle, k, &hand) &&
            edge_of(self, triangle, (k + 2) % 3, &hand))
            return true;
    }
    return false;
}

/* A sliver lies in a narrow gap, which is about as wide as the sliver is high. */
static double size_to_mend(const figure *shape)
{
    const double diameter = diameter_of(shape);
    const double height = 2 * area_of(shape) / diameter;
    return CLAMP(GAP_WIDTHS * height, diameter / MOST_SHRINKAGE, SHRINKAGE * diameter);
}

/* Whether its curved sides take much of its quality. Such a cell soon turns inside out. */
static bool is_dented(const figure *shape)
{
    figure straight = *shape;
    for (int k = 0; k < 3; k++)
        straight.nodes[3 + k] = (shape->nodes[k] + shape->nodes[(k + 1) % 3]) / 2;
    return quality_of(shape) < DENTED * quality_of(&straight);
}

/* Returns whether some cell needs mending, and stores where. */
static bool mend_cells(const wishes *wishes, const draft *self, int round, size_field *field, point *where)
{
    bool has_fault = false;
    for (guint i = 0; i < self->triangles->len; i++) {
        const triangle *each = &g_array_index(self->triangles, triangle, i);
        const figure shape = figure_of(self, each);
        const bool is_unsafe = !is_valid(&shape) || (round < DENT_ROUNDS && is_dented(&shape));
        const bool is_poor = round < POLISHING_ROUNDS && quality_of(&shape) < POOR &&
                             SHRINKAGE * diameter_of(&shape) >= wishes->min_size && !fills_corner(self, each);
        if (!is_unsafe && !is_poor)
            continue;
        const double size = fmax(size_to_mend(&shape), is_unsafe ? 0 : wishes->min_size);
        for (int k = 0; k < 3; k++)
            demand_along(field, shape.nodes[k], shape.nodes[3 + k], shape.nodes[(k + 1) % 3], size);
        has_fault = true;
        *where = centre_of(&shape);
    }
    return has_fault;
}

/* The cells beside a short curve must be as small as it. */
static void demand_for_curves(const outline *outline, size_field *field)
{
    for (guint i = 0; i < outline->curves->len; i++) {
        const curve *each = &g_array_index(outline->curves, curve, i);
        demand_size(field, g_array_index(each->arcs, arc, each->arcs->len / 2).x[1], length_of_curve(each));
    }
}

draft *make_draft(const wishes *wishes, const outline *outline, size_field *field)
{
    point where = 0;
    int crossing_rounds = 0;
    demand_for_curves(outline, field);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        g_autoptr(draft) self = draw_edges(outline, field);
        if (!self)
            return NULL;
        if (mend_crossings(self, field, &where)) {
            if (++crossing_rounds > MOST_CROSSING_ROUNDS)
                break;
            continue;
        }
        if (fill_in_child(wishes, self, field) != BRIO_OK)
            return NULL;
        if (!mend_cells(wishes, self, round, field, &where))
            return g_steal_pointer(&self);
    }
    brio_fail(
        wishes->context, NULL,
        "no triangles fit near (%g, %g), where boundaries touch or cross. Brio cannot join or part them, so "
        "end the run before that",
        creal(where), cimag(where));
    return NULL;
}
