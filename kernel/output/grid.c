/* Sampling one mesh's fields and outputs on a lattice. */
#include "output/grid.h"

#include "evaluate/sample.h"
#include "model/values.h"
#include "read/outputs.h"

#include <string.h>

enum { HIGHEST_ORDER = 3 };

/* What goes into an array, on a part of the mesh. Sources with one name share their array. */
typedef struct {
    const char *name; /* NULL for the deformed position */
    const char *role;
    const BrioSubdomain *subdomain;
    BrioTensor formulas;
} Source;

struct BrioGrid {
    BrioMesh *mesh;
    GArray *sources;
    BrioElement *lattice;

    /* For the forest last seen. */
    GByteArray *splits;
    BrioSpace *space;
    GPtrArray *topology;

    GPtrArray *values;
    GArray *arrays;
    GArray *blocks; /* a brio_grid for each shape */
};

typedef struct {
    const BrioGrid *grid;
    const Source *source;
    const BrioForest *forest;
    double *sums;
    int *counts;
} Averaging;

/* Spreads a vector to 3 components, or a 2 x 2 matrix to 3 x 3. */
static BrioTensor widen(BrioPool *pool, const BrioTensor *given, bool is_matrix)
{
    BrioTensor wide = {.count = is_matrix ? 9 : 3};
    const int side = is_matrix ? (int)lround(sqrt(given->count)) : given->count;
    for (int i = 0; i < wide.count / 3; i++)
        for (int j = 0; j < 3; j++)
            wide.at[3 * i + j] = i < side && j < side ? given->at[i * side + j] : pool->zero;
    return wide;
}

static bool add_outputs(BrioGrid *grid, BrioReader *reader, BrioEquation *equation, GError **error)
{
    for (int i = 0; equation->abi.outputs[i].name; i++) {
        const brio_output *output = &equation->abi.outputs[i];
        Source source = {.name = output->role == BRIO_OUTPUT ? output->name : NULL,
                         .subdomain = equation->subdomain};
        if ((output->role != BRIO_OUTPUT && output->role != BRIO_DEFORMED) ||
            (i >= equation->output_count && *output->name == '_') ||
            brio_names_find(reader, BRIO_FIELD_NAME, output->name))
            continue;
        if (!brio_equation_output(reader, equation, i, &source.formulas, error))
            return false;
        if (output->components == BRIO_MATRIX || output->role == BRIO_DEFORMED)
            source.formulas = widen(reader->model->pool, &source.formulas, output->components == BRIO_MATRIX);
        g_array_append_val(grid->sources, source);
    }
    return true;
}

static Source source_of_field(const BrioModel *model, const BrioField *field)
{
    const BrioTensor values = brio_field_values(model, NULL, field, BRIO_LEAF_FIELD);
    return (Source){field->name, field->role, field->subdomain,
                    field->matrix ? widen(model->pool, &values, true) : values};
}

/* A complex field gives two arrays. */
static void add_field(BrioGrid *grid, Source source, bool is_complex)
{
    if (!is_complex)
        g_array_append_val(grid->sources, source);
    for (int imaginary = 0; is_complex && imaginary <= 1; imaginary++) {
        g_autofree char *name = g_strconcat(source.name, imaginary ? "_imag" : "_real", NULL);
        Source part = {
            g_intern_string(name), source.role, source.subdomain, {source.formulas.count / 2, {NULL}}};
        for (int c = 0; c < part.formulas.count; c++)
            part.formulas.at[c] = source.formulas.at[2 * c + imaginary];
        g_array_append_val(grid->sources, part);
    }
}

BrioGrid *brio_grid_new(BrioReader *reader, BrioMesh *mesh, GError **error)
{
    BrioGrid *grid = g_new0(BrioGrid, 1);
    grid->mesh = mesh;
    grid->sources = g_array_new(FALSE, FALSE, sizeof(Source));
    grid->topology = g_ptr_array_new_with_free_func(g_free);
    grid->values = g_ptr_array_new_with_free_func(g_free);
    grid->arrays = g_array_new(FALSE, FALSE, sizeof(brio_array));
    grid->blocks = g_array_new(FALSE, FALSE, sizeof(brio_grid));
    grid->lattice = brio_element_new_lattice(mesh->coarse, CLAMP(mesh->degree, 1, HIGHEST_ORDER));

    BRIO_FOR_EACH (const BrioField, field, reader->model->fields) {
        if (field->kind == BRIO_FIELD_PLAIN && field->mesh == mesh)
            add_field(grid, source_of_field(reader->model, field), field->is_complex);
    }
    for (guint i = 0; grid && i < reader->model->equations->len; i++) {
        BrioEquation *equation = reader->model->equations->pdata[i];
        if (equation->mesh == mesh && !equation->subdomain->of_faces && !equation->point &&
            !add_outputs(grid, reader, equation, error))
            g_clear_pointer(&grid, brio_grid_free);
    }
    return grid;
}

void brio_grid_free(BrioGrid *grid)
{
    g_array_unref(grid->sources);
    g_clear_pointer(&grid->space, brio_space_free);
    g_clear_pointer(&grid->splits, g_byte_array_unref);
    brio_element_free(grid->lattice);
    g_array_unref(grid->blocks);
    g_ptr_array_unref(grid->topology);
    g_ptr_array_unref(grid->values);
    g_array_unref(grid->arrays);
    g_free(grid);
}

static void *keep(GPtrArray *arrays, void *array)
{
    g_ptr_array_add(arrays, array);
    return array;
}

static void find_surface(BrioGrid *grid, const GArray *cells, brio_grid *block)
{
    GArray *indices = g_array_new(FALSE, FALSE, sizeof(int64_t));
    GArray *faces = g_array_new(FALSE, FALSE, sizeof(int));
    for (int64_t index = 0; index < cells->len; index++)
        for (int face = 0; face < block->shape->face_count; face++)
            if (brio_forest_is_outer(grid->space->forest, g_array_index(cells, int, index), face)) {
                g_array_append_val(indices, index);
                g_array_append_val(faces, face);
            }
    block->surface_count = faces->len;
    block->surface_cells = keep(grid->topology, g_array_free(indices, FALSE));
    block->surface_faces = keep(grid->topology, g_array_free(faces, FALSE));
}

static void add_block(BrioGrid *grid, const BrioPatch *patch)
{
    const BrioQuadrature *points = patch->points[0];
    const GArray *cells = patch->cells[0];
    int(*steps)[3] = keep(grid->topology, g_malloc_n(points->count, sizeof *steps));
    for (int a = 0; a < points->count; a++)
        for (int k = 0; k < 3; k++)
            steps[a][k] = (int)lround(points->points[a][k] * grid->lattice->degree);

    int64_t *cell_nodes = keep(grid->topology, g_new(int64_t, (size_t)cells->len * points->count));
    double *levels = keep(grid->topology, g_new(double, cells->len));
    for (guint index = 0; index < cells->len; index++) {
        const int cell = g_array_index(cells, int, index);
        levels[index] = brio_forest_leaf(grid->space->forest, cell)->level;
        for (int a = 0; a < points->count; a++)
            cell_nodes[(size_t)index * points->count + a] = brio_space_nodes(grid->space, cell)[a] - 1;
    }

    const char *name = grid->mesh->section->name;
    if (grid->blocks->len > 0)
        name = keep(grid->topology, g_strconcat(name, *name ? "-" : "", points->cell->shape.name, NULL));
    brio_grid block = {.size = sizeof(brio_grid),
                       .name = name,
                       .shape = &points->cell->shape,
                       .dim = grid->mesh->dim,
                       .order = grid->lattice->degree,
                       .nodes_per_cell = points->count,
                       .lattice = (const int(*)[3])steps,
                       .node_count = grid->space->node_count - 1,
                       .cell_count = cells->len,
                       .cell_nodes = cell_nodes,
                       .cell_array_count = 1,
                       .cell_arrays = keep(grid->topology, g_memdup2(&(brio_array){"level", NULL, 1, levels},
                                                                     sizeof(brio_array)))};
    find_surface(grid, cells, &block);
    g_array_append_val(grid->blocks, block);
}

static void lay_out(BrioGrid *grid, const BrioForest *forest)
{
    g_clear_pointer(&grid->space, brio_space_free);
    g_clear_pointer(&grid->splits, g_byte_array_unref);
    g_ptr_array_set_size(grid->topology, 0);
    g_array_set_size(grid->blocks, 0);
    grid->splits = g_byte_array_ref(forest->splits);
    grid->space = brio_space_new(forest, grid->lattice, grid->mesh->reference->subdomain, false, NULL, NULL);
    g_autoptr(GPtrArray) patches = brio_node_patches(forest, grid->space->subdomain, grid->lattice, false);
    BRIO_FOR_EACH (const BrioPatch, patch, patches)
        add_block(grid, patch);
}

static void add_cell(void *data, const BrioPatch *patch, int index, const double *values)
{
    const Averaging *averaging = data;
    const int cell = brio_patch_cell(patch, 0, index);
    const BrioBasis *lattice = brio_element_on(averaging->grid->lattice, patch->points[0]->cell);
    const BrioSubdomain *subdomain = averaging->source->subdomain;
    const int count = averaging->source->formulas.count;
    const unsigned faces =
        subdomain->of_faces ? brio_forest_membership(averaging->forest, subdomain, cell) : 0;
    for (int a = 0; a < lattice->abi.count; a++) {
        bool is_inside = !subdomain->of_faces;
        for (int face = 0; faces >> face; face++)
            is_inside |= brio_has_bit(faces, face) && brio_basis_on_face(lattice, a, face);
        const size_t node = brio_space_nodes(averaging->grid->space, cell)[a] - 1;
        averaging->counts[node] += is_inside;
        for (int c = 0; is_inside && c < count; c++) { /* a running mean, so that equal values stay exact */
            double *mean = &averaging->sums[node * count + c];
            *mean = averaging->counts[node] == 1
                        ? values[a * count + c]
                        : *mean + (values[a * count + c] - *mean) / averaging->counts[node];
        }
    }
}

/* The array of `first` and of the sources after it that share it. Where they give nothing it has
 * `otherwise`, or NaN. */
static double *sample(BrioGrid *grid, BrioEvaluation *evaluation, const Source *first, const Source *end,
                      const double *otherwise, GError **error)
{
    const size_t length = (size_t)(grid->space->node_count - 1) * first->formulas.count;
    g_autofree int *counts = g_new0(int, (grid->space->node_count - 1));
    Averaging averaging = {grid, first, brio_layout_forest(evaluation->layout, grid->mesh),
                           keep(grid->values, g_new(double, length)), counts};
    for (size_t i = 0; i < length; i++)
        averaging.sums[i] = otherwise ? otherwise[i] : NAN;
    for (const Source *source = first; source < end; source++) {
        if (g_strcmp0(source->name, first->name) != 0 || source->formulas.count != first->formulas.count)
            continue;
        averaging.source = source;
        g_autoptr(GPtrArray) patches =
            brio_node_patches(averaging.forest, source->subdomain, grid->lattice, false);
        if (!brio_sample(evaluation, patches, source->formulas.count, source->formulas.at, add_cell,
                         &averaging, error))
            return NULL;
    }
    return averaging.sums;
}

static bool add_shown(BrioGrid *grid, const BrioEvaluation *present, const BrioShown *shown, GError **error)
{
    if (shown->field->mesh != grid->mesh || shown->state->layout != present->layout)
        return true;
    g_auto(BrioEvaluation) evaluation = brio_evaluation_of(present->evaluators, shown->state);
    const Source source = source_of_field(present->model, shown->field);
    const brio_array array = {shown->name, "", source.formulas.count,
                              sample(grid, &evaluation, &source, &source + 1, NULL, error)};
    g_array_append_val(grid->arrays, array);
    return array.values != NULL;
}

static bool is_first_of_its_name(const Source *sources, guint index)
{
    guint earlier = 0;
    while (g_strcmp0(sources[earlier].name, sources[index].name) != 0)
        earlier++;
    return earlier == index;
}

bool brio_grid_sample(BrioGrid *grid, BrioEvaluation *evaluation, const GArray *shown, bool alone,
                      GPtrArray *grids, GError **error)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, grid->mesh);
    if (grid->splits != forest->splits)
        lay_out(grid, forest);
    g_ptr_array_set_size(grid->values, 0);
    g_array_set_size(grid->arrays, 0);

    Source at = {.subdomain = grid->mesh->reference->subdomain, .formulas.count = 3};
    memcpy(at.formulas.at, grid->mesh->map->position, 3 * sizeof(BrioNode));
    const double *positions = sample(grid, evaluation, &at, &at + 1, NULL, error);
    const double *deformed = NULL;
    const Source *sources = (const Source *)grid->sources->data;
    for (guint i = 0; !*error && i < grid->sources->len; i++) {
        const Source *source = &sources[i];
        if ((alone && source->name) || !is_first_of_its_name(sources, i))
            continue;
        const double *values = sample(grid, evaluation, source, sources + grid->sources->len,
                                      source->name ? NULL : positions, error);
        if (source->name)
            g_array_append_vals(grid->arrays,
                                &(brio_array){source->name, source->role, source->formulas.count, values}, 1);
        else
            deformed = values;
    }
    BRIO_FOR_EACH_ELEMENT (const BrioShown, extra, shown)
        if (*error || !add_shown(grid, evaluation, extra, error))
            return false;

    BRIO_FOR_EACH_ELEMENT (brio_grid, block, grid->blocks) {
        block->positions = deformed ? deformed : positions;
        block->undeformed = deformed ? positions : NULL;
        block->array_count = (int)grid->arrays->len;
        block->arrays = (const brio_array *)grid->arrays->data;
        block->first = block == (brio_grid *)grid->blocks->data ? NULL : (brio_grid *)grid->blocks->data;
        g_ptr_array_add(grids, block);
    }
    return !*error;
}
