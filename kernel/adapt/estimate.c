/* Sampling a flux, in cells and across faces, for an error estimator. */
#include "adapt/estimate.h"

#include "evaluate/sample.h"
#include "model/cell-map.h"
#include "model/domain.h"

#include <brio/estimator.h>

#include <string.h>

/* A gradient below this fraction of the field's size over the mesh's is rounding. */
static const double NOISE = 1e-7;

/* A survey has one list of points and one of nodes for all cells. So where shapes are mixed, each has a run
 * of the points, and the others have no weight; and a cell repeats vertices to fill its list of nodes. */
typedef struct {
    BrioEvaluation *evaluation;
    const BrioFlux *flux;
    GPtrArray *patches;
    int first_points[BRIO_MAX_SHAPES];
    int *indices;      /* of each cell in the survey, from 1; or 0 */
    GPtrArray *arrays; /* what `abi` points to */
    brio_survey abi;
} FluxSamples;

static void *make_array(FluxSamples *samples, size_t count, size_t size)
{
    g_ptr_array_add(samples->arrays, g_malloc0_n(count + 1, size));
    return samples->arrays->pdata[samples->arrays->len - 1];
}

/* Takes the position, the volume and the flux at each point. */
static void take_cell(void *data, const BrioPatch *patch, int index, const double *values)
{
    const FluxSamples *samples = data;
    const brio_survey *abi = &samples->abi;
    const BrioQuadrature *quadrature = patch->points[0];
    const int entries = abi->rows * abi->dim;
    for (int point = 0; point < abi->point_count; point++) {
        const int q = point - samples->first_points[quadrature->cell->index];
        const bool is_own = q >= 0 && q < quadrature->count;
        const double *own = values + (is_own ? q * (4 + entries) : 0);
        const size_t at =
            (size_t)(samples->indices[brio_patch_cell(patch, 0, index)] - 1) * abi->point_count + point;
        memcpy((double *)abi->positions + 3 * at, own, 3 * sizeof(double));
        ((double *)abi->weights)[at] = is_own ? own[3] * quadrature->weights[q] : 0;
        memcpy((double *)abi->flux + entries * at, own + 4, entries * sizeof(double));
    }
}

static void list_cells(FluxSamples *samples, const BrioForest *forest)
{
    samples->indices = make_array(samples, forest->cell_count, sizeof(int));
    BRIO_FOR_EACH (const BrioPatch, patch, samples->patches) {
        samples->first_points[patch->points[0]->cell->index] = samples->abi.point_count;
        samples->abi.point_count += patch->points[0]->count;
        BRIO_FOR_EACH_ELEMENT (const int, cell, patch->cells[0])
            samples->indices[*cell] = (int)++samples->abi.cell_count;
    }
}

static bool sample_cells(FluxSamples *samples, GError **error)
{
    brio_survey *abi = &samples->abi;
    const size_t points = (size_t)abi->cell_count * abi->point_count;
    BrioNode roots[4 + G_N_ELEMENTS(samples->flux->entries)];
    memcpy(roots, samples->flux->mesh->map->position, 3 * sizeof(BrioNode));
    roots[3] = brio_cell_map_measure(samples->flux->mesh->map, &(BrioSubdomain){.of_faces = false});
    memcpy(roots + 4, samples->flux->entries, sizeof samples->flux->entries);
    abi->positions = make_array(samples, points, 3 * sizeof(double));
    abi->weights = make_array(samples, points, sizeof(double));
    abi->flux = make_array(samples, points, (size_t)abi->rows * abi->dim * sizeof(double));
    if (!brio_sample(samples->evaluation, samples->patches, 4 + abi->rows * abi->dim, roots, take_cell,
                     samples, error))
        return false;

    const BrioSlice *slice = brio_layout_slice(samples->evaluation->layout, samples->flux->field);
    double volume = 0;
    double largest = 0;
    for (size_t at = 0; at < points; at++)
        volume += abi->weights[at];
    for (int dof = slice->first; dof < slice->first + slice->count; dof++)
        largest = fmax(largest, fabs(samples->evaluation->state->values[dof]));
    /* The L2 norm of the gradient noise / L over the volume V, with the length L = V^(1/d). */
    const double noise = samples->flux->has_own_units ? 0 : NOISE * largest;
    abi->least_norm = MAX(noise * pow(volume, 0.5 - 1. / abi->cell_dim), G_MINDOUBLE);
    return true;
}

/* The vertices come first in the list of a cell's nodes. */
static void list_nodes(FluxSamples *samples, const BrioSpace *space, const BrioPatch *patch)
{
    const brio_survey *abi = &samples->abi;
    const BrioQuadrature *quadrature = patch->points[0];
    const BrioBasis *basis = brio_element_on(space->element, quadrature->cell);
    const int corners = space->forest->coarse->most_vertices;
    int places[BRIO_MAX_FUNCTIONS];
    for (int a = 0, vertices = 0, others = corners; a < basis->abi.count; a++)
        places[a] = __builtin_popcount(basis->supports[a]) == 1 ? vertices++ : others++;

    for (int q = 0; q < quadrature->count; q++) {
        double values[BRIO_MAX_FUNCTIONS];
        brio_basis_evaluate(basis, quadrature->points[q], (int[3]){0}, 0, values);
        const size_t point = samples->first_points[quadrature->cell->index] + q;
        for (int a = 0; a < basis->abi.count; a++)
            ((double *)abi->interpolation)[point * abi->nodes_per_cell + places[a]] = values[a];
    }
    BRIO_FOR_EACH_ELEMENT (const int, cell, patch->cells[0]) {
        int64_t *nodes =
            (int64_t *)abi->cell_nodes + (size_t)(samples->indices[*cell] - 1) * abi->nodes_per_cell;
        memset(nodes, -1, abi->nodes_per_cell * sizeof(int64_t));
        for (int a = 0; a < basis->abi.count; a++)
            nodes[places[a]] = brio_space_nodes(space, *cell)[a] - 1;
        for (int place = 0; place < abi->nodes_per_cell; place++)
            nodes[place] = nodes[place] < 0 ? nodes[place % basis->cell->shape.vertex_count] : nodes[place];
    }
}

static bool sample_nodes(FluxSamples *samples, const BrioSpace *space, GError **error)
{
    brio_survey *abi = &samples->abi;
    const BrioCoarse *coarse = space->forest->coarse;
    for (const BrioCell *cell = coarse->shapes; cell < coarse->shapes + coarse->shape_count; cell++)
        abi->nodes_per_cell = MAX(abi->nodes_per_cell, coarse->most_vertices +
                                                           brio_element_on(space->element, cell)->abi.count -
                                                           cell->shape.vertex_count);
    abi->cell_nodes = make_array(samples, (size_t)abi->cell_count * abi->nodes_per_cell, sizeof(int64_t));
    abi->interpolation = make_array(samples, (size_t)abi->point_count * abi->nodes_per_cell, sizeof(double));
    abi->is_vertex =
        memset(make_array(samples, abi->nodes_per_cell, sizeof(bool)), true, coarse->most_vertices);
    BRIO_FOR_EACH (const BrioPatch, patch, samples->patches)
        list_nodes(samples, space, patch);

    double *positions =
        brio_sample_nodes(samples->evaluation, space, 3, samples->flux->mesh->map->position, error);
    g_ptr_array_add(samples->arrays, positions);
    abi->node_count = space->node_count - 1;
    abi->node_positions = positions ? positions + 3 : NULL;
    return positions != NULL;
}

/* Takes the area and the jump of each row at each point. */
static void take_face(void *data, const BrioPatch *patch, int index, const double *values)
{
    FluxSamples *samples = data;
    brio_survey *abi = &samples->abi;
    const int64_t face = abi->face_count++;
    for (int side = 0; side < 2; side++)
        ((int64_t *)abi->face_cells)[2 * face + side] =
            samples->indices[brio_patch_cell(patch, side, index)] - 1;
    for (int q = 0; q < patch->points[0]->count; q++, values += 1 + abi->rows) {
        const size_t at = face * abi->face_point_count + q;
        ((double *)abi->face_weights)[at] = values[0] * patch->points[0]->weights[q];
        memcpy((double *)abi->face_jumps + at * abi->rows, values + 1, abi->rows * sizeof(double));
    }
}

/* The jump of each row across each face, (near - far) . n. */
static bool sample_faces(FluxSamples *samples, const BrioForest *forest, GError **error)
{
    brio_survey *abi = &samples->abi;
    const BrioCellMap *map = samples->flux->mesh->map;
    g_autoptr(BrioSubdomain) faces = brio_domain_inner_faces(map->mesh, samples->flux->subdomain);
    g_autoptr(GPtrArray) patches = brio_patches(forest, faces, 2 * abi->degree, true);
    size_t count = 0;
    BRIO_FOR_EACH (const BrioPatch, patch, patches) {
        count += patch->cells[0]->len;
        abi->face_point_count = MAX(abi->face_point_count, patch->points[0]->count);
    }
    abi->face_cells = make_array(samples, 2 * count, sizeof(int64_t));
    abi->face_weights = make_array(samples, count * abi->face_point_count, sizeof(double));
    abi->face_jumps = make_array(samples, count * abi->face_point_count, abi->rows * sizeof(double));

    BrioNode roots[1 + G_N_ELEMENTS(samples->flux->entries)] = {brio_cell_map_measure(map, faces)};
    for (int row = 0; row < abi->rows; row++) {
        BrioNode across = brio_inner(map->model->pool, abi->dim,
                                     samples->flux->entries + (size_t)row * abi->dim, map->face_normal);
        roots[1 + row] = brio_subtract(map->model->pool, across, brio_other_side(map, across));
    }
    return brio_sample(samples->evaluation, patches, 1 + abi->rows, roots, take_face, samples, error);
}

bool brio_estimate(BrioEvaluation *evaluation, BrioInstance *estimator, const BrioFlux *flux, double *errors,
                   GError **error)
{
    const brio_estimator *functions = estimator->functions;
    const BrioSpace *space = brio_layout_space(evaluation->layout, flux->field);
    const BrioForest *forest = space->forest;
    const bool has_nodes = space->element->continuity == BRIO_C0 && space->element->is_nodal;
    const BrioElement *element = has_nodes ? space->element : flux->mesh->reference->element;
    g_autoptr(BrioSpace) own = has_nodes && !space->periodic
                                   ? NULL
                                   : brio_space_new(forest, element, flux->subdomain, false, NULL, NULL);
    g_autoptr(GPtrArray) patches = brio_patches(forest, flux->subdomain, 2 * element->degree, false);
    g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(g_free);
    FluxSamples samples = {.evaluation = evaluation,
                           .flux = flux,
                           .patches = patches,
                           .arrays = arrays,
                           .abi = {.size = sizeof(brio_survey),
                                   .dim = flux->mesh->dim,
                                   .cell_dim = forest->coarse->cell_dim,
                                   .degree = element->degree,
                                   .rows = flux->rows}};
    list_cells(&samples, forest);
    if (!sample_cells(&samples, error) || !sample_nodes(&samples, own ? own : space, error) ||
        (functions->needs_faces && !sample_faces(&samples, forest, error)))
        return false;

    double *found = make_array(&samples, samples.abi.cell_count, sizeof(double));
    if (!brio_instance_check(estimator, functions->estimate(estimator->self, &samples.abi, found),
                             BRIO_ERROR_SOLVE, error))
        return false;
    for (int cell = 0; cell < forest->cell_count; cell++) {
        const double estimate = samples.indices[cell] ? found[samples.indices[cell] - 1] : errors[cell];
        if (isnan(estimate))
            return brio_give_up(error, "the error estimate is NaN. Check the flux in [adapt].");
        errors[cell] = MAX(errors[cell], estimate);
    }
    return true;
}
