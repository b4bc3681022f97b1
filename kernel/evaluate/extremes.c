/* An extreme is sought on a lattice in every cell, and then by a pattern search in each cell that may hold
 * it. */
#include "evaluate/extremes.h"

#include "evaluate/point.h"
#include "evaluate/sample.h"

#include <string.h>

enum { LATTICE_ORDER = 4, CUBIC_LATTICE_ORDER = 6, MOST_ROUNDS = 100, MOST_CLIMBS = 32 };
/* The search ends when its step is this short, in local coordinates. */
static const double SHORTEST_STEP = 1e-8;

/* Where a step h finds nothing better, a peak is at most this times h^2 times the cell's range higher. */
static const double MOST_CURVATURE = 32;

/* The best point that is known of a cell. */
typedef struct {
    double value;
    double range; /* of the values on its lattice */
    BrioCellPoint point;
} Peak;

/* It seeks the largest of sign x formula. */
typedef struct {
    BrioEvaluation *evaluation;
    const BrioCell *cell;
    BrioPointEvaluator *formula;
    const BrioQuadrature *lattice;
    double sign;
    GArray *peaks;
    Peak best;
} Search;

static bool may_beat(const Peak *peak, double step, const Peak *best)
{
    return peak->value + MOST_CURVATURE * step * step * peak->range > best->value;
}

static void search_lattice(void *data, G_GNUC_UNUSED int index, int cell, const double *values)
{
    Search *search = data;
    Peak peak = {.value = -INFINITY};
    double least = INFINITY;
    for (int q = 0; q < search->lattice->count; q++) {
        const double value = search->sign * values[q];
        least = fmin(least, value);
        if (!isnan(peak.value) && !(value <= peak.value))
            peak = (Peak){value, 0, brio_cell_point(cell, search->lattice->face, search->lattice->points[q])};
    }
    peak.range = peak.value - least;
    if (!isnan(search->best.value) && !(peak.value <= search->best.value))
        search->best = peak;
    if (may_beat(&peak, 0.5 / LATTICE_ORDER, &search->best))
        g_array_append_val(search->peaks, peak);
}

static int compare_peaks(gconstpointer a, gconstpointer b)
{
    const double difference = ((const Peak *)b)->value - ((const Peak *)a)->value;
    return (difference > 0) - (difference < 0);
}

/* Moves the peak by step x (vertex `to` - vertex `from`), if that is better and still in its cell. */
static void try_direction(const Search *search, Peak *peak, int from, int to, double step)
{
    const brio_shape *shape = &search->cell->shape;
    BrioCellPoint point = peak->point;
    for (int k = 0; k < 3; k++)
        point.local[k] += step * (shape->vertices[to][k] - shape->vertices[from][k]);
    if (brio_cell_depth(search->cell, point.local) < 0)
        return;
    brio_tracked value;
    brio_point_evaluate(search->formula, search->evaluation, &point, NULL, &value);
    if (search->sign * value.value > peak->value) {
        peak->value = search->sign * value.value;
        peak->point = point;
    }
}

/* Tries the lines between the vertices of the cell, or of its face, and halves the step when none gains. */
static void climb(const Search *search, Peak *peak)
{
    const BrioCell *cell = search->cell;
    const unsigned corners = peak->point.face < 0 ? cell->all_vertices : cell->face_masks[peak->point.face];
    double step = 0.5 / LATTICE_ORDER;
    for (int round = 0; round < MOST_ROUNDS && step > SHORTEST_STEP; round++) {
        const double before = peak->value;
        for (int to = 0; to < cell->shape.vertex_count; to++)
            for (int from = 0; from < cell->shape.vertex_count; from++)
                if (from != to && brio_has_bit(corners, from) && brio_has_bit(corners, to))
                    try_direction(search, peak, from, to, step);
        if (!(peak->value > before))
            step /= 2;
        if (!may_beat(peak, 2 * step, &search->best))
            break;
    }
}

brio_tracked brio_find_extreme(BrioEvaluation *evaluation, const BrioQuantity *quantity, GError **error)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, quantity->mesh);
    g_autoptr(GArray) peaks = g_array_new(FALSE, FALSE, sizeof(Peak));
    Search search = {.evaluation = evaluation,
                     .cell = &forest->coarse->cell,
                     .formula = brio_point_evaluator_for(evaluation->evaluators, 1, &quantity->formula),
                     .sign = quantity->kind == BRIO_MAXIMUM ? 1 : -1,
                     .peaks = peaks,
                     .best.value = -INFINITY};
    g_autoptr(BrioBasis) lattice = brio_basis_new_lattice(
        search.cell, quantity->mesh->degree == 3 ? CUBIC_LATTICE_ORDER : LATTICE_ORDER);
    const BrioFaceRange faces = brio_subdomain_faces(forest->coarse, quantity->subdomain);
    for (int face = faces.first; face < faces.end; face++) {
        g_autoptr(BrioQuadrature) points = brio_quadrature_new(face, lattice->abi.count);
        g_autoptr(GArray) cells = brio_forest_cells(forest, quantity->subdomain, face);
        points->count = 0;
        for (int a = 0; a < lattice->abi.count; a++)
            if (face < 0 || brio_basis_on_face(lattice, a, face))
                memcpy(points->points[points->count++], lattice->abi.nodes[a].local,
                       sizeof points->points[0]);
        search.lattice = points;
        if (!brio_sample(evaluation, points, cells, 1, &quantity->formula, search_lattice, &search, error))
            return brio_constant(NAN);
    }
    if (!isfinite(search.best.value))
        return brio_constant(search.sign * search.best.value);
    g_array_sort(peaks, compare_peaks);
    for (guint i = 0; i < MIN(peaks->len, MOST_CLIMBS); i++) {
        Peak *peak = &g_array_index(peaks, Peak, i);
        climb(&search, peak);
        if (peak->value > search.best.value)
            search.best = *peak;
    }
    return brio_evaluate_at(evaluation, quantity->formula, &search.best.point);
}
