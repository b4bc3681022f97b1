/* Sampling a flux, in cells and across faces, for an error estimator. */
#include "adapt/estimate.h"

#include "evaluate/sample.h"
#include "model/cell-map.h"

#include <brio/estimator.h>

#include <string.h>

/* A gradient below this fraction of the field's size over the mesh's is rounding. */
static const double NOISE = 1e-7;

typedef struct {
    BrioEvaluation *evaluation;
    const BrioFlux *flux;
    GArray *cells;
    GPtrArray *arrays; /* what `abi` points to */
    brio_survey abi;
    const BrioQuadrature *quadrature;
} FluxSamples;

static void *make_array(FluxSamples *samples, size_t count, size_t size)
{
    g_ptr_array_add(samples->arrays, g_malloc0_n(count + 1, size));
    return samples->arrays->pdata[samples->arrays->len - 1];
}

/* Takes the position, the volume and the flux at each point. */
static void take_cell(void *data, int index, G_GNUC_UNUSED int cell, const double *values)
{
    const FluxSamples *samples = data;
    const brio_survey *abi = &samples->abi;
    const int entries = abi->rows * abi->dim;
    for (int q = 0; q < abi->point_count; q++, values += 4 + entries) {
        const size_t at = (size_t)index * abi->point_count + q;
        memcpy((double *)abi->positions + 3 * at, values, 3 * sizeof(double));
        ((double *)abi->weights)[at] = values[3] * samples->quadrature->weights[q];
        memcpy((double *)abi->flux + entries * at, values + 4, entries * sizeof(double));
    }
}

static bool sample_cells(FluxSamples *samples, GError **error)
{
    brio_survey *abi = &samples->abi;
    const size_t points = (size_t)samples->cells->len * samples->quadrature->count;
    BrioNode roots[4 + G_N_ELEMENTS(samples->flux->entries)];
    memcpy(roots, samples->flux->mesh->map->position, 3 * sizeof(BrioNode));
    roots[3] = brio_cell_map_measure(samples->flux->mesh->map, &(BrioSubdomain){.of_faces = false});
    memcpy(roots + 4, samples->flux->entries, sizeof samples->flux->entries);
    abi->point_count = samples->quadrature->count;
    abi->positions = make_array(samples, points, 3 * sizeof(double));
    abi->weights = make_array(samples, points, sizeof(double));
    abi->flux = make_array(samples, points, (size_t)abi->rows * abi->dim * sizeof(double));
    if (!brio_sample(samples->evaluation, samples->quadrature, samples->cells, 4 + abi->rows * abi->dim,
                     roots, take_cell, samples, error))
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

static bool sample_nodes(FluxSamples *samples, const BrioSpace *space, GError **error)
{
    brio_survey *abi = &samples->abi;
    const BrioBasis *basis = space->basis;
    const int count = abi->nodes_per_cell = basis->abi.count;
    int64_t *cell_nodes = make_array(samples, (size_t)samples->cells->len * count, sizeof(int64_t));
    bool *is_vertex = make_array(samples, count, sizeof(bool));
    double *interpolation = make_array(samples, (size_t)samples->quadrature->count * count, sizeof(double));
    for (guint i = 0; i < samples->cells->len; i++)
        for (int a = 0; a < count; a++)
            cell_nodes[(size_t)i * count + a] =
                brio_space_nodes(space, g_array_index(samples->cells, int, i))[a] - 1;
    for (int a = 0; a < count; a++)
        is_vertex[a] = __builtin_popcount(basis->supports[a]) == 1;
    for (int q = 0; q < samples->quadrature->count; q++)
        brio_basis_evaluate(basis, samples->quadrature->points[q], (int[3]){0},
                            interpolation + (size_t)q * count);

    double *positions =
        brio_sample_nodes(samples->evaluation, space, 3, samples->flux->mesh->map->position, error);
    g_ptr_array_add(samples->arrays, positions);
    abi->node_count = space->node_count - 1;
    abi->node_positions = positions ? positions + 3 : NULL;
    abi->cell_nodes = cell_nodes;
    abi->is_vertex = is_vertex;
    abi->interpolation = interpolation;
    return positions != NULL;
}

/* Faces that see the same points in their cells, and so can be sampled together. */
typedef struct {
    BrioQuadrature *quadrature;
    GArray *cells;
    GArray *faces;
} Bundle;

static void free_bundle(gpointer data)
{
    Bundle *bundle = data;
    brio_quadrature_free(bundle->quadrature);
    g_array_unref(bundle->cells);
    g_array_unref(bundle->faces);
    g_free(bundle);
}

static void add_to_bundle(GHashTable *bundles, const BrioQuadrature *own, const BrioAffine *map, int cell,
                          int face)
{
    const struct {
        BrioAffine map;
        gint64 face;
    } identity = {*map, own->face};
    g_autoptr(GBytes) key = g_bytes_new(&identity, sizeof identity);
    Bundle *bundle = g_hash_table_lookup(bundles, key);
    if (!bundle) {
        bundle = g_new(Bundle, 1);
        *bundle = (Bundle){brio_quadrature_new(own->face, own->count), g_array_new(FALSE, FALSE, sizeof(int)),
                           g_array_new(FALSE, FALSE, sizeof(int))};
        for (int q = 0; q < own->count; q++) {
            brio_affine_apply(map, own->points[q], bundle->quadrature->points[q]);
            bundle->quadrature->weights[q] = own->weights[q];
        }
        g_hash_table_insert(bundles, g_bytes_ref(key), bundle);
    }
    g_array_append_val(bundle->cells, cell);
    g_array_append_val(bundle->faces, face);
}

/* For each face and point: the flux, and on the near side the normal and the weighted area after it. */
static double *sample_side(FluxSamples *samples, GHashTable *bundles, bool is_near, GError **error)
{
    const brio_survey *abi = &samples->abi;
    const int entries = abi->rows * abi->dim;
    const int count = entries + (is_near ? 4 : 0);
    BrioNode roots[4 + G_N_ELEMENTS(samples->flux->entries)];
    memcpy(roots, samples->flux->entries, sizeof samples->flux->entries);
    memcpy(roots + entries, samples->flux->mesh->map->face_normal, 3 * sizeof(BrioNode));
    roots[entries + 3] = brio_cell_map_measure(samples->flux->mesh->map, &(BrioSubdomain){.of_faces = true});

    const size_t stride = (size_t)abi->face_point_count * count;
    double *all = make_array(samples, abi->face_count * stride, sizeof(double));
    GHashTableIter each;
    g_hash_table_iter_init(&each, bundles);
    for (Bundle *bundle; g_hash_table_iter_next(&each, NULL, (gpointer *)&bundle);) {
        g_autofree double *values =
            brio_sample_all(samples->evaluation, bundle->quadrature, bundle->cells, count, roots, error);
        if (!values)
            return NULL;
        for (size_t at = 0; is_near && at < (size_t)bundle->cells->len * abi->face_point_count; at++)
            values[at * count + count - 1] *= bundle->quadrature->weights[at % abi->face_point_count];
        for (guint i = 0; i < bundle->faces->len; i++)
            memcpy(all + g_array_index(bundle->faces, int, i) * stride, values + i * stride,
                   stride * sizeof(double));
    }
    return all;
}

static void list_faces(FluxSamples *samples, GHashTable *near, GHashTable *far)
{
    brio_survey *abi = &samples->abi;
    const BrioForest *forest = brio_layout_forest(samples->evaluation->layout, samples->flux->mesh);
    g_autoptr(GArray) faces = brio_forest_faces(forest, true);
    g_autofree int *indices = g_new0(int, forest->cell_count); /* from 1 */
    for (guint i = 0; i < samples->cells->len; i++)
        indices[g_array_index(samples->cells, int, i)] = (int)i + 1;
    g_autoptr(GPtrArray) quadratures = g_ptr_array_new_with_free_func((GDestroyNotify)brio_quadrature_free);
    for (int face = 0; face < forest->coarse->cell.shape.face_count; face++)
        g_ptr_array_add(quadratures, brio_quadrature_of_degree(&forest->coarse->cell, face, 2 * abi->degree));

    int64_t *face_cells = make_array(samples, 2 * (size_t)faces->len, sizeof(int64_t));
    BRIO_FOR_EACH_ELEMENT (const BrioFace, face, faces) {
        if (face->other < 0 || !indices[face->cell] || !indices[face->other])
            continue;
        face_cells[2 * abi->face_count] = indices[face->cell] - 1;
        face_cells[2 * abi->face_count + 1] = indices[face->other] - 1;
        add_to_bundle(near, quadratures->pdata[face->face], &brio_identity, face->cell, (int)abi->face_count);
        add_to_bundle(far, quadratures->pdata[face->face], &face->map, face->other, (int)abi->face_count);
        abi->face_count++;
    }
    abi->face_cells = face_cells;
    abi->face_point_count = ((BrioQuadrature *)quadratures->pdata[0])->count;
}

/* The jump of each row across each face, (near - far) . n. */
static bool sample_faces(FluxSamples *samples, GError **error)
{
    brio_survey *abi = &samples->abi;
    g_autoptr(GHashTable) near_bundles =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, free_bundle);
    g_autoptr(GHashTable) far_bundles =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, free_bundle);
    list_faces(samples, near_bundles, far_bundles);
    const double *near = sample_side(samples, near_bundles, true, error);
    const double *far = near ? sample_side(samples, far_bundles, false, error) : NULL;
    if (!far)
        return false;

    const int entries = abi->rows * abi->dim;
    const size_t points = (size_t)abi->face_count * abi->face_point_count;
    double *weights = make_array(samples, points, sizeof(double));
    double *jumps = make_array(samples, points * abi->rows, sizeof(double));
    for (size_t at = 0; at < points; at++, near += entries + 4, far += entries) {
        weights[at] = near[entries + 3];
        for (int row = 0; row < abi->rows; row++)
            for (int k = 0; k < abi->dim; k++)
                jumps[at * abi->rows + row] +=
                    (near[row * abi->dim + k] - far[row * abi->dim + k]) * near[entries + k];
    }
    abi->face_weights = weights;
    abi->face_jumps = jumps;
    return true;
}

bool brio_estimate(BrioEvaluation *evaluation, BrioInstance *estimator, const BrioFlux *flux, double *errors,
                   GError **error)
{
    const brio_estimator *functions = estimator->functions;
    const BrioSpace *space = brio_layout_space(evaluation->layout, flux->field);
    const bool has_nodes = space->basis->abi.continuity == BRIO_C0 && space->basis->is_nodal;
    const BrioBasis *basis = has_nodes ? space->basis : flux->mesh->reference->basis;
    g_autoptr(BrioSpace) own = has_nodes && !space->periodic
                                   ? NULL
                                   : brio_space_new(space->forest, basis, flux->subdomain, false, NULL, NULL);
    g_autoptr(BrioQuadrature) quadrature = brio_quadrature_of_degree(basis->cell, -1, 2 * basis->abi.degree);
    g_autoptr(GArray) cells = brio_forest_cells(space->forest, flux->subdomain, -1);
    g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(g_free);
    FluxSamples samples = {evaluation,
                           flux,
                           cells,
                           arrays,
                           {.size = sizeof(brio_survey),
                            .dim = flux->mesh->dim,
                            .cell_dim = basis->cell->shape.dim,
                            .degree = basis->abi.degree,
                            .rows = flux->rows,
                            .cell_count = cells->len},
                           quadrature};
    if (!sample_cells(&samples, error) || !sample_nodes(&samples, own ? own : space, error) ||
        (functions->needs_faces && !sample_faces(&samples, error)))
        return false;

    double *found = make_array(&samples, cells->len, sizeof(double));
    if (!brio_instance_check(estimator, functions->estimate(estimator->self, &samples.abi, found),
                             BRIO_ERROR_SOLVE, error))
        return false;
    for (guint i = 0; i < cells->len; i++) {
        if (isnan(found[i]))
            return brio_give_up(error, "the error estimate is NaN. Check the flux in [adapt].");
        errors[g_array_index(cells, int, i)] = MAX(errors[g_array_index(cells, int, i)], found[i]);
    }
    return true;
}
