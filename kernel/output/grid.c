/* Sampling one mesh's fields and outputs on a lattice. */
#include "output/grid.h"

#include "evaluate/sample.h"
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
    BrioBasis *lattice;
    int (*steps)[3];

    /* For the forest last seen. */
    GByteArray *splits;
    BrioSpace *space;
    GPtrArray *topology;

    GPtrArray *values;
    GArray *arrays;
    brio_array level;
    brio_grid abi;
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
    BrioTensor wide = {is_matrix ? 9 : 3, {0}};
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
    Source source = {field->name, field->role, field->subdomain, {field->components, {0}}};
    for (int c = 0; c < field->components; c++)
        source.formulas.at[c] = brio_field_leaf(model, field, c);
    return source;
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
    grid->lattice = brio_basis_new_lattice(&mesh->coarse->cell, CLAMP(mesh->degree, 1, HIGHEST_ORDER));
    grid->steps = g_malloc_n(grid->lattice->abi.count, sizeof *grid->steps);
    for (int a = 0; a < grid->lattice->abi.count; a++)
        for (int k = 0; k < 3; k++)
            grid->steps[a][k] = (int)lround(grid->lattice->abi.nodes[a].local[k] * grid->lattice->abi.degree);

    BRIO_FOR_EACH (const BrioField, field, reader->model->fields) {
        const Source source = source_of_field(reader->model, field);
        if (field->kind == BRIO_FIELD_PLAIN && field->mesh == mesh)
            add_field(grid, source, field->is_complex);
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
    brio_basis_free(grid->lattice);
    g_free(grid->steps);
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

static void lay_out(BrioGrid *grid, const BrioForest *forest)
{
    g_clear_pointer(&grid->space, brio_space_free);
    g_clear_pointer(&grid->splits, g_byte_array_unref);
    g_ptr_array_set_size(grid->topology, 0);
    grid->splits = g_byte_array_ref(forest->splits);
    grid->space = brio_space_new(forest, grid->lattice, grid->mesh->reference->subdomain, false, NULL, NULL);

    const size_t count = (size_t)forest->cell_count * grid->lattice->abi.count;
    int64_t *cell_nodes = keep(grid->topology, g_new(int64_t, count));
    for (size_t i = 0; i < count; i++)
        cell_nodes[i] = grid->space->cell_nodes[i] - 1;
    double *levels = keep(grid->topology, g_new(double, forest->cell_count));
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(int64_t));
    GArray *faces = g_array_new(FALSE, FALSE, sizeof(int));
    const int face_count = forest->coarse->cell.shape.face_count;
    for (int64_t cell = 0; cell < forest->cell_count; cell++) {
        const BrioBranch *leaf = brio_forest_leaf(forest, (int)cell);
        levels[cell] = leaf->level;
        for (int face = 0; face < face_count; face++)
            if (leaf->root_faces[face] >= 0 &&
                forest->coarse->neighbours[leaf->root * face_count + leaf->root_faces[face]] < 0) {
                g_array_append_val(cells, cell);
                g_array_append_val(faces, face);
            }
    }
    grid->level = (brio_array){"level", NULL, 1, levels};
    grid->abi = (brio_grid){.size = sizeof(brio_grid),
                            .name = grid->mesh->section->name,
                            .shape = &forest->coarse->cell.shape,
                            .dim = grid->mesh->dim,
                            .order = grid->lattice->abi.degree,
                            .nodes_per_cell = grid->lattice->abi.count,
                            .lattice = (const int(*)[3])grid->steps,
                            .node_count = grid->space->node_count - 1,
                            .cell_count = forest->cell_count,
                            .cell_nodes = cell_nodes,
                            .surface_count = cells->len,
                            .cell_array_count = 1,
                            .cell_arrays = &grid->level};
    grid->abi.surface_cells = keep(grid->topology, g_array_free(cells, FALSE));
    grid->abi.surface_faces = keep(grid->topology, g_array_free(faces, FALSE));
}

static void add_cell(void *data, G_GNUC_UNUSED int index, int cell, const double *values)
{
    const Averaging *averaging = data;
    const BrioBasis *lattice = averaging->grid->lattice;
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
    const size_t length = (size_t)grid->abi.node_count * first->formulas.count;
    g_autofree int *counts = g_new0(int, grid->abi.node_count);
    g_autoptr(BrioQuadrature) quadrature = brio_basis_nodes(grid->lattice);
    Averaging averaging = {grid, first, brio_layout_forest(evaluation->layout, grid->mesh),
                           keep(grid->values, g_new(double, length)), counts};
    for (size_t i = 0; i < length; i++)
        averaging.sums[i] = otherwise ? otherwise[i] : NAN;
    for (const Source *source = first; source < end; source++) {
        if (g_strcmp0(source->name, first->name) != 0 || source->formulas.count != first->formulas.count)
            continue;
        averaging.source = source;
        g_autoptr(GArray) cells = brio_forest_cells(averaging.forest, source->subdomain, -1);
        if (!brio_sample(evaluation, quadrature, cells, source->formulas.count, source->formulas.at, add_cell,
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

const brio_grid *brio_grid_sample(BrioGrid *grid, BrioEvaluation *evaluation, const GArray *shown, bool alone,
                                  GError **error)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, grid->mesh);
    if (grid->splits != forest->splits)
        lay_out(grid, forest);
    g_ptr_array_set_size(grid->values, 0);
    g_array_set_size(grid->arrays, 0);
    Source at = {.subdomain = grid->mesh->reference->subdomain, .formulas.count = 3};
    memcpy(at.formulas.at, grid->mesh->map->position, 3 * sizeof(BrioNode));
    grid->abi.undeformed = NULL;
    if (!(grid->abi.positions = sample(grid, evaluation, &at, &at + 1, NULL, error)))
        return NULL;

    const Source *sources = (const Source *)grid->sources->data;
    for (guint i = 0; i < grid->sources->len; i++) {
        if (alone && sources[i].name)
            continue;
        guint earlier = 0;
        while (g_strcmp0(sources[earlier].name, sources[i].name) != 0)
            earlier++;
        const double *otherwise = sources[i].name ? NULL : grid->abi.positions;
        const double *values = earlier == i ? sample(grid, evaluation, &sources[i],
                                                     sources + grid->sources->len, otherwise, error)
                                            : NULL;
        if (earlier == i && !values)
            return NULL;
        if (values && sources[i].name) {
            g_array_append_vals(
                grid->arrays,
                &(brio_array){sources[i].name, sources[i].role, sources[i].formulas.count, values}, 1);
        } else if (values) {
            grid->abi.undeformed = grid->abi.positions;
            grid->abi.positions = values;
        }
    }
    BRIO_FOR_EACH_ELEMENT (const BrioShown, extra, shown)
        if (!add_shown(grid, evaluation, extra, error))
            return NULL;
    grid->abi.array_count = (int)grid->arrays->len;
    grid->abi.arrays = (const brio_array *)grid->arrays->data;
    return &grid->abi;
}
