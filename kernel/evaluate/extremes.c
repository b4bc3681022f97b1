/* An extreme is sought on a lattice in every cell, and then from the best point by a pattern search. */
#include "evaluate/extremes.h"

#include "evaluate/point.h"
#include "evaluate/sample.h"

#include <string.h>

enum { LATTICE_ORDER = 4, CUBIC_LATTICE_ORDER = 6, MOST_ROUNDS = 60 };
/* The search ends when its step is this short, in local coordinates. */
static const double SHORTEST_STEP = 1e-8;

/* It seeks the largest of sign x formula. */
typedef struct {
    BrioEvaluation *evaluation;
    const BrioCell *cell;
    BrioPointEvaluator *formula;
    const BrioQuadrature *lattice;
    double sign;
    double best;
    BrioCellPoint point;
} Search;

static void search_lattice(void *data, G_GNUC_UNUSED int index, int cell, const double *values)
{
    Search *search = data;
    for (int q = 0; q < search->lattice->count; q++)
        if (!isnan(search->best) && !(search->sign * values[q] <= search->best)) {
            search->best = search->sign * values[q];
            search->point = brio_cell_point(cell, search->lattice->face, search->lattice->points[q]);
        }
}

/* Moves the best point by step x (vertex `to` - vertex `from`), if that is better and still in its cell. */
static void try_direction(Search *search, int from, int to, double step)
{
    const brio_shape *shape = &search->cell->shape;
    BrioCellPoint point = search->point;
    for (int k = 0; k < 3; k++)
        point.local[k] += step * (shape->vertices[to][k] - shape->vertices[from][k]);
    if (brio_cell_depth(search->cell, point.local) < 0)
        return;
    brio_tracked value;
    brio_point_evaluate(search->formula, search->evaluation, &point, NULL, &value);
    if (search->sign * value.value > search->best) {
        search->best = search->sign * value.value;
        search->point = point;
    }
}

/* Tries the lines between the vertices of the cell, or of its face, and halves the step when none gains. */
static void climb(Search *search)
{
    const BrioCell *cell = search->cell;
    const unsigned corners =
        search->point.face < 0 ? cell->all_vertices : cell->face_masks[search->point.face];
    double step = 0.5 / LATTICE_ORDER;
    for (int round = 0; round < MOST_ROUNDS && step > SHORTEST_STEP; round++) {
        const double before = search->best;
        for (int to = 0; to < cell->shape.vertex_count; to++)
            for (int from = 0; from < cell->shape.vertex_count; from++)
                if (from != to && brio_has_bit(corners, from) && brio_has_bit(corners, to))
                    try_direction(search, from, to, step);
        if (!(search->best > before))
            step /= 2;
    }
}

brio_tracked brio_find_extreme(BrioEvaluation *evaluation, const BrioQuantity *quantity, GError **error)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, quantity->mesh);
    Search search = {.evaluation = evaluation,
                     .cell = &forest->coarse->cell,
                     .formula = brio_point_evaluator_for(evaluation->evaluators, 1, &quantity->formula),
                     .sign = quantity->kind == BRIO_MAXIMUM ? 1 : -1,
                     .best = -INFINITY};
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
    if (!isfinite(search.best))
        return brio_constant(search.sign * search.best);
    climb(&search);
    return brio_evaluate_at(evaluation, quantity->formula, &search.point);
}
