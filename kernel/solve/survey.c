/* Sampling a flux, in cells and across faces, for an error estimator. */
#include "solve/survey.h"

#include "model/frame.h"
#include "system/sweep.h"

#include <brio/estimator.h>

#include <string.h>

/* A gradient below this fraction of the field's size over the mesh's is rounding. */
static const double NOISE = 1e-7;

typedef struct {
    BrioSystem *system;
    const BrioFlux *flux;
    const BrioFrame *frame;
    GArray *cells;
    GPtrArray *arrays; /* what the survey points to */
    brio_survey abi;
    const BrioRule *rule;
} Survey;

static void *make_array(Survey *survey, size_t count, size_t size)
{
    g_ptr_array_add(survey->arrays, g_malloc0_n(count + 1, size));
    return survey->arrays->pdata[survey->arrays->len - 1];
}

/* Takes the position, the volume and the flux at each point. */
static void take_cell(void *data, int index, int cell, const double *values)
{
    (void)cell;
    const Survey *survey = data;
    const brio_survey *abi = &survey->abi;
    const int entries = abi->rows * abi->dim;
    for (int q = 0; q < abi->point_count; q++, values += 4 + entries) {
        const size_t at = (size_t)index * abi->point_count + q;
        memcpy((double *)abi->positions + 3 * at, values, 3 * sizeof(double));
        ((double *)abi->weights)[at] = values[3] * survey->rule->weights[q];
        memcpy((double *)abi->flux + entries * at, values + 4, entries * sizeof(double));
    }
}

static bool survey_cells(Survey *survey, GError **error)
{
    brio_survey *abi = &survey->abi;
    const size_t points = (size_t)survey->cells->len * survey->rule->count;
    BrioNode roots[4 + G_N_ELEMENTS(survey->flux->entries)];
    memcpy(roots, survey->frame->position, 3 * sizeof(BrioNode));
    roots[3] = survey->frame->volume;
    memcpy(roots + 4, survey->flux->entries, sizeof survey->flux->entries);
    abi->point_count = survey->rule->count;
    abi->positions = make_array(survey, points, 3 * sizeof(double));
    abi->weights = make_array(survey, points, sizeof(double));
    abi->flux = make_array(survey, points, (size_t)abi->rows * abi->dim * sizeof(double));
    if (!brio_sample(survey->system, survey->rule, survey->cells, 4 + abi->rows * abi->dim, roots, take_cell,
                     survey, error))
        return false;

    const BrioSlice *slice = &survey->system->slices[survey->flux->field->index];
    double volume = 0;
    double largest = 0;
    for (size_t at = 0; at < points; at++)
        volume += abi->weights[at];
    for (int value = slice->first; value < slice->first + slice->count; value++)
        largest = MAX(largest, fabs(survey->system->store.levels[0][value]));
    const double noise = survey->flux->has_own_units ? 0 : NOISE * largest;
    abi->least_norm = MAX(noise * pow(volume, 0.5 - 1. / abi->cell_dim), G_MINDOUBLE);
    return true;
}

static bool survey_nodes(Survey *survey, const BrioSpace *space, GError **error)
{
    brio_survey *abi = &survey->abi;
    const BrioBasis *basis = space->basis;
    const int count = abi->nodes_per_cell = basis->abi.count;
    int64_t *cell_nodes = make_array(survey, (size_t)survey->cells->len * count, sizeof(int64_t));
    bool *is_vertex = make_array(survey, count, sizeof(bool));
    double *interpolation = make_array(survey, (size_t)survey->rule->count * count, sizeof(double));
    for (guint i = 0; i < survey->cells->len; i++)
        for (int a = 0; a < count; a++)
            cell_nodes[(size_t)i * count + a] =
                brio_space_nodes(space, g_array_index(survey->cells, int, i))[a] - 1;
    for (int a = 0; a < count; a++)
        is_vertex[a] = __builtin_popcount(basis->supports[a]) == 1;
    for (int q = 0; q < survey->rule->count; q++)
        brio_basis_evaluate(basis, survey->rule->points[q], (int[3]){0}, interpolation + (size_t)q * count);

    double *positions =
        brio_sample_nodes(survey->system, survey->flux->mesh, space, 3, survey->frame->position, error);
    g_ptr_array_add(survey->arrays, positions);
    abi->node_count = space->node_count - 1;
    abi->node_positions = positions ? positions + 3 : NULL;
    abi->cell_nodes = cell_nodes;
    abi->is_vertex = is_vertex;
    abi->interpolation = interpolation;
    return positions != NULL;
}

/* Faces that see the same points in their cells, and so can be sampled together. */
typedef struct {
    BrioRule *rule;
    GArray *cells;
    GArray *faces;
} Bundle;

static void free_bundle(gpointer data)
{
    Bundle *bundle = data;
    brio_rule_free(bundle->rule);
    g_array_unref(bundle->cells);
    g_array_unref(bundle->faces);
    g_free(bundle);
}

static void add_to_bundle(GHashTable *bundles, const BrioRule *own, const BrioAffine *map, int cell, int face)
{
    const struct {
        BrioAffine map;
        gint64 face;
    } identity = {*map, own->face};
    g_autoptr(GBytes) key = g_bytes_new(&identity, sizeof identity);
    Bundle *bundle = g_hash_table_lookup(bundles, key);
    if (!bundle) {
        bundle = g_new(Bundle, 1);
        *bundle = (Bundle){brio_rule_new(own->face, own->count), g_array_new(FALSE, FALSE, sizeof(int)),
                           g_array_new(FALSE, FALSE, sizeof(int))};
        for (int q = 0; q < own->count; q++) {
            brio_affine_apply(map, own->points[q], bundle->rule->points[q]);
            bundle->rule->weights[q] = own->weights[q];
        }
        g_hash_table_insert(bundles, g_bytes_ref(key), bundle);
    }
    g_array_append_val(bundle->cells, cell);
    g_array_append_val(bundle->faces, face);
}

/* For each face and point: the flux, and on the near side the normal and the weighted area after it. */
static double *sample_side(Survey *survey, GHashTable *bundles, bool is_near, GError **error)
{
    const brio_survey *abi = &survey->abi;
    const int entries = abi->rows * abi->dim;
    const int count = entries + (is_near ? 4 : 0);
    BrioNode roots[4 + G_N_ELEMENTS(survey->flux->entries)];
    memcpy(roots, survey->flux->entries, sizeof survey->flux->entries);
    memcpy(roots + entries, survey->frame->face_normal, 3 * sizeof(BrioNode));
    roots[entries + 3] = survey->frame->face_area;

    const size_t stride = (size_t)abi->face_point_count * count;
    double *all = make_array(survey, abi->face_count * stride, sizeof(double));
    GHashTableIter each;
    g_hash_table_iter_init(&each, bundles);
    for (Bundle *bundle; g_hash_table_iter_next(&each, NULL, (gpointer *)&bundle);) {
        g_autofree double *values =
            brio_sample_all(survey->system, bundle->rule, bundle->cells, count, roots, error);
        if (!values)
            return NULL;
        for (size_t at = 0; is_near && at < (size_t)bundle->cells->len * abi->face_point_count; at++)
            values[at * count + count - 1] *= bundle->rule->weights[at % abi->face_point_count];
        for (guint i = 0; i < bundle->faces->len; i++)
            memcpy(all + g_array_index(bundle->faces, int, i) * stride, values + i * stride,
                   stride * sizeof(double));
    }
    return all;
}

static void list_faces(Survey *survey, GHashTable *near, GHashTable *far)
{
    brio_survey *abi = &survey->abi;
    const BrioForest *forest = brio_system_forest(survey->system, survey->flux->mesh);
    g_autoptr(GArray) faces = brio_forest_faces(forest, true);
    g_autofree int *indices = g_new0(int, forest->cell_count); /* from 1 */
    for (guint i = 0; i < survey->cells->len; i++)
        indices[g_array_index(survey->cells, int, i)] = (int)i + 1;
    g_autoptr(GPtrArray) rules = g_ptr_array_new_with_free_func((GDestroyNotify)brio_rule_free);
    for (int face = 0; face < forest->coarse->cell.shape.face_count; face++)
        g_ptr_array_add(rules, brio_rule_of_degree(&forest->coarse->cell, face, 2 * abi->degree));

    int64_t *face_cells = make_array(survey, 2 * (size_t)faces->len, sizeof(int64_t));
    for (guint i = 0; i < faces->len; i++) {
        const BrioFace *face = &g_array_index(faces, BrioFace, i);
        if (face->other < 0 || !indices[face->cell] || !indices[face->other])
            continue;
        face_cells[2 * abi->face_count] = indices[face->cell] - 1;
        face_cells[2 * abi->face_count + 1] = indices[face->other] - 1;
        add_to_bundle(near, rules->pdata[face->face], &brio_identity, face->cell, (int)abi->face_count);
        add_to_bundle(far, rules->pdata[face->face], &face->map, face->other, (int)abi->face_count++);
    }
    abi->face_cells = face_cells;
    abi->face_point_count = ((BrioRule *)rules->pdata[0])->count;
}

static bool survey_faces(Survey *survey, GError **error)
{
    brio_survey *abi = &survey->abi;
    g_autoptr(GHashTable) near_bundles =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, free_bundle);
    g_autoptr(GHashTable) far_bundles =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, free_bundle);
    list_faces(survey, near_bundles, far_bundles);
    const double *near = sample_side(survey, near_bundles, true, error);
    const double *far = near ? sample_side(survey, far_bundles, false, error) : NULL;
    if (!far)
        return false;

    const int entries = abi->rows * abi->dim;
    const size_t points = (size_t)abi->face_count * abi->face_point_count;
    double *weights = make_array(survey, points, sizeof(double));
    double *jumps = make_array(survey, points * abi->rows, sizeof(double));
    for (size_t at = 0; at < points; at++, near += entries + 4, far += entries) {
        weights[at] = near[entries + 3];
        for (int i = 0; i < entries; i++)
            jumps[at * abi->rows + i / abi->dim] += (near[i] - far[i]) * near[entries + i % abi->dim];
    }
    abi->face_weights = weights;
    abi->face_jumps = jumps;
    return true;
}

bool brio_estimate(BrioSystem *system, BrioInstance *estimator, const BrioFlux *flux, double *errors,
                   GError **error)
{
    const brio_estimator *functions = estimator->functions;
    const BrioSpace *space = system->slices[flux->field->index].space;
    const bool has_nodes = space->basis->abi.continuity == BRIO_C0 && !space->basis->has_derivatives;
    const BrioBasis *basis = has_nodes ? space->basis : flux->mesh->reference->basis;
    g_autoptr(BrioSpace) own =
        has_nodes && !space->periodic ? NULL : brio_space_new(space->forest, basis, flux->part, false, NULL);
    g_autoptr(BrioRule) rule = brio_rule_of_degree(basis->cell, -1, 2 * basis->abi.degree);
    g_autoptr(GArray) cells = brio_system_cells(system, flux->mesh, flux->part, -1);
    g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(g_free);
    Survey survey = {system,
                     flux,
                     brio_mesh_frame(system->model, flux->mesh, false),
                     cells,
                     arrays,
                     {.size = sizeof(brio_survey),
                      .dim = flux->mesh->dim,
                      .cell_dim = basis->cell->shape.dim,
                      .degree = basis->abi.degree,
                      .rows = flux->rows,
                      .cell_count = cells->len},
                     rule};
    if (!survey_cells(&survey, error) || !survey_nodes(&survey, own ? own : space, error) ||
        (functions->needs_faces && !survey_faces(&survey, error)))
        return false;

    double *found = make_array(&survey, cells->len, sizeof(double));
    if (!brio_instance_check(estimator, functions->estimate(estimator->self, &survey.abi, found),
                             BRIO_ERROR_SOLVE, error))
        return false;
    for (guint i = 0; i < cells->len; i++) {
        if (isnan(found[i]))
            return brio_give_up(error, "the error estimate is NaN. Check the flux in [adapt].");
        errors[g_array_index(cells, int, i)] = MAX(errors[g_array_index(cells, int, i)], found[i]);
    }
    return true;
}
