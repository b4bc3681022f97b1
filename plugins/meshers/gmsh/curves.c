/* Finding the corners and the curves between them, and dividing a curve into edges. */
#include "curves.h"

/* A smaller angle is rounding. */
static const double STRAIGHT = 1e-5;

typedef struct {
    outline *outline;
    const side *sides;
    GArray **arcs;    /* of each kept side, in order */
    point *positions; /* of each old vertex */
    bool *is_traced;  /* each side */
} tracing;

static int compare_arcs(const void *first, const void *second)
{
    const double a = ((const arc *)first)->from;
    const double b = ((const arc *)second)->from;
    return (a > b) - (a < b);
}

static void collect_arcs(const tracing *self, const survey *survey)
{
    const topology *topology = survey->topology;
    for (int s = 0; s < topology->side_count; s++)
        self->arcs[s] = self->sides[s].is_kept ? g_array_new(FALSE, FALSE, sizeof(arc)) : NULL;
    for (guint i = 0; i < survey->patches->len; i++) {
        const patch *each = &g_array_index(survey->patches, patch, i);
        const int sides = each->now.sides;
        for (int k = 0; k < sides; k++) {
            const int own = (int)each->cell * MOST_SIDES + k;
            if (each->local.nodes[k] == corner_local(sides, k))
                self->positions[self->sides[own].tail] = each->now.nodes[k];
            if (kept_side_of(topology, each, k) < 0)
                continue;
            const int next = (k + 1) % sides;
            const arc made = {own,
                              fraction_along(topology, own, each->local.nodes[k]),
                              fraction_along(topology, own, each->local.nodes[next]),
                              {each->now.nodes[k], each->now.nodes[sides + k], each->now.nodes[next]}};
            g_array_append_val(self->arcs[own], made);
        }
    }
    for (int s = 0; s < topology->side_count; s++)
        if (self->arcs[s])
            g_array_sort(self->arcs[s], compare_arcs);
}

static void add_corner(const tracing *self, int vertex, int lone_piece)
{
    outline *outline = self->outline;
    if (outline->corner_of[vertex] >= 0)
        return;
    const corner made = {self->positions[vertex], vertex, lone_piece};
    outline->corner_of[vertex] = (int)outline->corners->len;
    g_array_append_val(outline->corners, made);
}

/* Parabolas through a smooth curve meet at an angle that is much less than their own turning. */
static bool has_kink(const tracing *self, int from, int to, double corner_angle)
{
    const point *a = g_array_index(self->arcs[from], arc, self->arcs[from]->len - 1).x;
    const point *b = g_array_index(self->arcs[to], arc, 0).x;
    const double kink = angle_between(3 * a[2] - 4 * a[1] + a[0], 4 * b[1] - 3 * b[0] - b[2]);
    return kink > fmin(corner_angle, turn_of(a[0], a[1], a[2]) + turn_of(b[0], b[1], b[2]) + STRAIGHT);
}

static bool has_same_names(const side *sides, int a, int b)
{
    if (sides[a].twin < 0 || sides[b].twin < 0)
        return sides[a].twin == sides[b].twin && sides[a].names == sides[b].names;
    return sides[a].names == sides[b].names && sides[sides[a].twin].names == sides[sides[b].twin].names;
}

static void find_corners(const tracing *self, const topology *topology, double corner_angle)
{
    const brio_coarse_mesh *coarse = topology->coarse;
    const side *sides = self->sides;
    g_autofree int *degrees = g_new0(int, coarse->vertex_count);
    g_autofree int *pieces = g_new0(int, coarse->vertex_count);
    for (int s = 0; s < topology->side_count; s++) {
        if (sides[s].tail >= 0)
            pieces[sides[s].tail] = topology->pieces[s / MOST_SIDES];
        if (sides[s].is_kept && sides[s].twin < s) {
            degrees[sides[s].tail]++;
            degrees[sides[s].head]++;
        }
    }
    for (int s = 0; s < topology->side_count; s++) {
        const int next = sides[s].is_kept ? next_kept(topology, s) : -1;
        if (next >= 0 && (degrees[sides[s].head] != 2 || !has_same_names(sides, s, next) ||
                          has_kink(self, s, next, corner_angle)))
            add_corner(self, sides[s].head, -1);
    }
    for (const brio_mesh_mark *mark = coarse->marks; mark < coarse->marks + coarse->mark_count; mark++)
        for (int64_t i = 0; i < 2 * mark->count; i++)
            add_corner(self, (int)mark->ends[i], degrees[mark->ends[i]] ? -1 : pieces[mark->ends[i]]);
}

static void trace_curve(const tracing *self, const topology *topology, int first)
{
    const int *corner_of = self->outline->corner_of;
    curve made = {{corner_of[self->sides[first].tail], -1},
                  {first, self->sides[first].twin},
                  g_array_new(FALSE, FALSE, sizeof(arc))};
    for (int s = first; made.ends[1] < 0; s = next_kept(topology, s)) {
        const int twin = self->sides[s].twin;
        self->is_traced[s] = true;
        if (twin >= 0)
            self->is_traced[twin] = true;
        made.sides[LEFT] = MIN(made.sides[LEFT], s);
        made.sides[RIGHT] = MIN(made.sides[RIGHT], twin);
        made.ends[1] = corner_of[self->sides[s].head];
        g_array_append_vals(made.arcs, self->arcs[s]->data, self->arcs[s]->len);
    }
    g_array_append_val(self->outline->curves, made);
}

outline *outline_new(const survey *survey, double corner_angle)
{
    const topology *topology = survey->topology;
    const int64_t vertex_count = topology->coarse->vertex_count;
    outline *made = g_new(outline, 1);
    *made = (outline){survey, g_array_new(FALSE, FALSE, sizeof(corner)),
                      g_array_new(FALSE, FALSE, sizeof(curve)), g_new(int, vertex_count)};
    for (int64_t v = 0; v < vertex_count; v++)
        made->corner_of[v] = -1;

    g_autofree GArray **arcs = g_new0(GArray *, topology->side_count);
    g_autofree point *positions = g_new0(point, vertex_count);
    g_autofree bool *is_traced = g_new0(bool, topology->side_count);
    const tracing self = {made, topology->sides, arcs, positions, is_traced};
    collect_arcs(&self, survey);
    find_corners(&self, topology, corner_angle);
    for (int s = 0; s < topology->side_count; s++)
        if (arcs[s] && !is_traced[s] && made->corner_of[self.sides[s].tail] >= 0)
            trace_curve(&self, topology, s);
    for (int s = 0; s < topology->side_count; s++)
        if (arcs[s] && !is_traced[s]) { /* a smooth loop */
            add_corner(&self, self.sides[s].tail, -1);
            trace_curve(&self, topology, s);
        }
    for (int s = 0; s < topology->side_count; s++)
        g_clear_pointer(&arcs[s], g_array_unref);
    return made;
}

void outline_free(outline *self)
{
    for (guint i = 0; i < self->curves->len; i++)
        g_array_unref(g_array_index(self->curves, curve, i).arcs);
    g_array_unref(self->curves);
    g_array_unref(self->corners);
    g_free(self->corner_of);
    g_free(self);
}

static double length_of_arc(const arc *arc)
{
    return length(arc->x[1] - arc->x[0]) + length(arc->x[2] - arc->x[1]);
}

double length_of_curve(const curve *curve)
{
    double sum = 0;
    for (guint i = 0; i < curve->arcs->len; i++)
        sum += length_of_arc(&g_array_index(curve->arcs, arc, i));
    return sum;
}

/* The place i + t of a curve is at the fraction t of its arc i. */
static brio_status point_at(const outline *self, const curve *curve, double place, point *x)
{
    const guint index = MIN((guint)place, curve->arcs->len - 1);
    const arc *own = &g_array_index(curve->arcs, arc, index);
    const double fraction = own->from + (place - index) * (own->to - own->from);
    brio_old_point sample;
    const brio_status status = sample_at(self->survey->old, own->side / MOST_SIDES,
                                         local_along(self->survey->topology, own->side, fraction), &sample);
    *x = sample.position[0] + I * sample.position[1];
    return status;
}

/* A row of a table along a curve: the place, the integral of ds, and that of ds / size. */
enum { PLACE, DISTANCE, EDGES, COLUMN_COUNT };

typedef struct {
    double of[COLUMN_COUNT];
} station;

static GArray *tabulate(const outline *self, const curve *curve, size_field *field)
{
    const double finest = 1. / 16; /* of an arc, or of an edge, in one step */
    g_autoptr(GArray) table = g_array_new(FALSE, FALSE, sizeof(station));
    station row = {{0}};
    point x = g_array_index(curve->arcs, arc, 0).x[0];
    g_array_append_val(table, row);
    for (guint i = 0; i < curve->arcs->len; i++) {
        const double span = length_of_arc(&g_array_index(curve->arcs, arc, i));
        while (row.of[PLACE] < i + 1) {
            const point before = x;
            const double step = fmax(finest * fmin(1, size_at(field, x) / span), 1e-9);
            row.of[PLACE] = fmin(i + 1, row.of[PLACE] + step);
            if (point_at(self, curve, row.of[PLACE], &x) != BRIO_OK)
                return NULL;
            row.of[DISTANCE] += length(x - before);
            row.of[EDGES] += length(x - before) / size_at(field, (x + before) / 2);
            g_array_append_val(table, row);
        }
    }
    return g_steal_pointer(&table);
}

/* The row at which a column has a value, by linear interpolation. */
static station look_up(const GArray *table, int column, double value)
{
    const station *rows = &g_array_index(table, station, 0);
    guint low = 0;
    guint high = table->len - 1;
    while (high - low > 1) {
        const guint middle = (low + high) / 2;
        if (rows[middle].of[column] <= value)
            low = middle;
        else
            high = middle;
    }
    const double width = rows[high].of[column] - rows[low].of[column];
    const double t = width > 0 ? (value - rows[low].of[column]) / width : 0;
    station row;
    for (int c = 0; c < COLUMN_COUNT; c++)
        row.of[c] = rows[low].of[c] + t * (rows[high].of[c] - rows[low].of[c]);
    return row;
}

/* A loop needs three edges. A bent curve needs two, since another may join the same corners. */
static int fewest_edges(const curve *curve, double distance)
{
    const point start = g_array_index(curve->arcs, arc, 0).x[0];
    const point end = g_array_index(curve->arcs, arc, curve->arcs->len - 1).x[2];
    if (curve->ends[0] == curve->ends[1])
        return 3;
    return distance > (1 + STRAIGHT) * length(end - start) ? 2 : 1;
}

GArray *divide_curve(const outline *self, const curve *curve, size_field *field)
{
    g_autoptr(GArray) table = tabulate(self, curve, field);
    if (!table)
        return NULL;
    const station whole = g_array_index(table, station, table->len - 1);
    const int count = MAX((int)lround(whole.of[EDGES]), fewest_edges(curve, whole.of[DISTANCE]));
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(point));
    station start = {{0}};
    for (int i = 1; i <= count; i++) {
        const station end = look_up(table, EDGES, whole.of[EDGES] * i / count);
        const station middle = look_up(table, DISTANCE, (start.of[DISTANCE] + end.of[DISTANCE]) / 2);
        point x[2];
        if (point_at(self, curve, middle.of[PLACE], &x[0]) != BRIO_OK ||
            point_at(self, curve, end.of[PLACE], &x[1]) != BRIO_OK)
            return NULL;
        g_array_append_vals(nodes, x, i < count ? 2 : 1);
        start = end;
    }
    return g_steal_pointer(&nodes);
}
