/* An extreme is sought on a lattice in every cell, and then by a pattern search in each cell that may hold
 * it. */
#include "evaluate/extremes.h"

#include "evaluate/point.h"
#include "evaluate/sample.h"

#include <string.h>

enum { LATTICE_ORDER = 4, MOST_ROUNDS = 100, MOST_CLIMBS = 32 };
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
    const BrioForest *forest;
    BrioPointEvaluator *formula;
    double sign;
    GArray *peaks;
    Peak best;
} Search;

static bool may_beat(const Peak *peak, double step, const Peak *best)
{
    return peak->value + MOST_CURVATURE * step * step * peak->range > best->value;
}

static void search_lattice(void *data, const BrioPatch *patch, int index, const double *values)
{
    const BrioQuadrature *lattice = patch->points[0];
    const int cell = brio_patch_cell(patch, 0, index);
    Search *search = data;
    Peak peak = {.value = -INFINITY};
    double least = INFINITY;
    for (int q = 0; q < lattice->count; q++) {
        const double value = search->sign * values[q];
        least = fmin(least, value);
        if (!isnan(peak.value) && !(value <= peak.value))
            peak = (Peak){value, 0, brio_cell_point(cell, lattice->face, lattice->points[q])};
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
    const BrioCell *cell = brio_forest_cell(search->forest, peak->point.cell);
    const brio_shape *shape = &cell->shape;
    BrioCellPoint point = peak->point;
    for (int k = 0; k < 3; k++)
        point.local[k] += step * (shape->vertices[to][k] - shape->vertices[from][k]);
    if (brio_cell_depth(cell, point.local) < 0)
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
    const BrioCell *cell = brio_forest_cell(search->forest, peak->point.cell);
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
                     .forest = forest,
                     .formula = brio_point_evaluator_for(evaluation->evaluators, 1, &quantity->formula),
                     .sign = quantity->kind == BRIO_MAXIMUM ? 1 : -1,
                     .peaks = peaks,
                     .best.value = -INFINITY};
    const int order = MAX(LATTICE_ORDER, 2 * quantity->mesh->degree);
    g_autoptr(BrioElement) lattice = brio_element_new_lattice(forest->coarse, order);
    g_autoptr(GPtrArray) patches = brio_node_patches(forest, quantity->subdomain, lattice, true);
    if (!brio_sample(evaluation, patches, 1, &quantity->formula, search_lattice, &search, error))
        return brio_constant(NAN);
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
