/* Finding sites, and evaluating formulas at them. */
#include "evaluate/sites.h"

#include "evaluate/locate.h"
#include "evaluate/point.h"
#include "mesh/junctions.h"
#include "model/cell-map.h"

/* A point lies on a face if the other vertices have less weight than this. */
static const double ON_FACE = 1e-9;

static int outer_face(const BrioForest *forest, const BrioCellPoint *point)
{
    const BrioCell *cell = brio_forest_cell(forest, point->cell);
    double weights[BRIO_MAX_VERTICES];
    brio_cell_support(cell, point->local, weights);
    for (int face = 0; face < cell->shape.face_count; face++) {
        bool is_on = brio_forest_is_outer(forest, point->cell, face);
        for (int v = 0; v < cell->shape.vertex_count; v++)
            is_on &= brio_has_bit(cell->face_masks[face], v) || weights[v] < ON_FACE;
        if (is_on)
            return face;
    }
    return -1;
}

/* As the point x or the mesh's own point X(s) moves, ds_i = ds_i/dx_k (dx_k - dX_k). */
bool brio_site_at(BrioEvaluation *evaluation, const BrioMesh *mesh, const BrioSubdomain *subdomain,
                  const GPtrArray *coordinates, BrioSite *site, GError **error)
{
    brio_tracked at[3] = {{0}};
    brio_point_evaluate(brio_point_evaluator_for(evaluation->evaluators, (int)coordinates->len,
                                                 (BrioNode *)coordinates->pdata),
                        evaluation, NULL, NULL, at);
    const double x[3] = {at[0].value, at[1].value, at[2].value};
    double ds_dx[3][3];
    *site = (BrioSite){.weight = brio_constant(1)};
    if (!brio_locate(evaluation, mesh->position, subdomain, x, &site->point, ds_dx, error))
        return false;
    if (site->point.face < 0)
        site->point.face = outer_face(brio_layout_forest(evaluation->layout, mesh), &site->point);
    brio_tape *tape = &evaluation->tape.abi;
    for (guint k = 0; evaluation->with_gradients && k < coordinates->len; k++) {
        const brio_tracked own = brio_evaluate_at(evaluation, mesh->map->coordinates[k], &site->point);
        const brio_tracked lead = {0, brio_tracked_add(tape, at[k], -1, own).gradient};
        for (int i = 0; i < mesh->map->cell_dim; i++)
            site->slide[i] = brio_tracked_add(tape, site->slide[i], ds_dx[i][k], lead);
    }
    return true;
}

/* |dx/ds . along| */
static BrioNode speed_along(const BrioCellMap *map, const double along[3])
{
    BrioPool *pool = map->model->pool;
    BrioNode tangent[3] = {pool->zero, pool->zero, pool->zero};
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < MIN(map->cell_dim, 3); i++)
            tangent[k] =
                brio_multiply_add(pool, brio_number(pool, along[i]),
                                  brio_axis_derivative(map->model, map->position[k], i, NULL), tangent[k]);
    return brio_apply(pool, "sqrt", brio_inner(pool, 3, tangent, tangent), NULL);
}

GArray *brio_sites_on_junctions(BrioEvaluation *evaluation, const BrioMesh *mesh,
                                const BrioSubdomain *subdomain, int degree)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, mesh);
    const brio_shape *line =
        mesh->coarse->cell_dim == 3 ? mesh->coarse->shapes->shape.face_shapes[0]->face_shapes[0] : NULL;
    double points[BRIO_MAX_QUADRATURE_DEGREE][3] = {{0}};
    double weights[BRIO_MAX_QUADRATURE_DEGREE] = {0};
    const int count =
        line ? line->quadrature(line, MIN(degree, BRIO_MAX_QUADRATURE_DEGREE), points, weights) : 0;
    g_autoptr(GArray) segments = brio_junction_segments(forest, subdomain);
    GArray *sites = g_array_new(FALSE, FALSE, sizeof(BrioSite));
    BRIO_FOR_EACH_ELEMENT (const BrioSegment, segment, segments) {
        const BrioCell *cell = brio_forest_cell(forest, segment->cell);
        const brio_shape *shape = &cell->shape;
        const double *from = shape->vertices[segment->ends[0]];
        const double *to = shape->vertices[segment->ends[1]];
        const double along[3] = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
        BrioSite site = {.point = brio_cell_point(segment->cell, segment->face, from),
                         .weight = brio_constant(1)};
        const unsigned ends = 1U << segment->ends[0] | 1U << segment->ends[1];
        for (int face = 0; face < shape->face_count; face++)
            if (face != segment->face && (cell->face_masks[face] & ends) == ends)
                site.point.rim = face;
        if (from == to)
            g_array_append_val(sites, site);
        for (int q = 0; from != to && q < count; q++) {
            for (int i = 0; i < 3; i++)
                site.point.local[i] = from[i] + points[q][0] * along[i];
            const brio_tracked speed =
                brio_evaluate_at(evaluation, speed_along(mesh->map, along), &site.point);
            site.weight = brio_tracked_add(&evaluation->tape.abi, brio_constant(0), weights[q], speed);
            g_array_append_val(sites, site);
        }
    }
    return sites;
}

brio_tracked brio_site_evaluate(BrioEvaluation *evaluation, const BrioSite *site, BrioNode formula)
{
    brio_tape *tape = &evaluation->tape.abi;
    brio_tracked value = brio_evaluate_at(evaluation, formula, &site->point);
    for (int i = 0; i < 3; i++) {
        if (!site->slide[i].gradient)
            continue;
        GError *error = NULL;
        BrioNode df_ds = brio_axis_derivative(evaluation->model, formula, i, &error);
        if (!df_ds)
            return brio_tape_fail(&evaluation->tape, error);
        g_auto(BrioEvaluation) plain = brio_evaluation_of(evaluation->evaluators, evaluation->state);
        value = brio_tracked_add(tape, value, brio_evaluate_at(&plain, df_ds, &site->point).value,
                                 site->slide[i]);
    }
    return brio_tracked_times(tape, site->weight, value);
}
