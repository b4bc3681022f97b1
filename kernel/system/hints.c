/* What a preconditioner may want to know of each row: its field, its node, its place and its mass. */
#include "model/frame.h"
#include "system/batches.h"

typedef struct {
    int *blocks;
    int *components;
    int64_t *nodes;
    double *positions;
    double *masses;
} Hints;

typedef struct {
    const BrioSpace *space;
    double squares[BRIO_MAX_BASIS]; /* each shape function's, over the reference cell */
    double *masses;
} Weighing;

static void weigh_cell(void *data, int index, int cell, const double *volume)
{
    (void)index;
    const Weighing *weighing = data;
    for (int a = 0; a < weighing->space->basis->abi.count; a++)
        weighing->masses[brio_space_nodes(weighing->space, cell)[a]] += *volume * weighing->squares[a];
}

/* The integral of the square of each node's shape function, with each cell taken to be affine. */
static double *weigh_nodes(BrioSystem *system, const BrioField *field, GError **error)
{
    const BrioSpace *space = system->slices[field->index].space;
    const BrioBasis *basis = space->basis;
    g_autofree double *masses = g_new0(double, space->node_count);
    Weighing weighing = {.space = space, .masses = masses};
    g_autoptr(BrioRule) rule = brio_rule_of_degree(basis->cell, -1, 2 * basis->abi.degree);
    for (int q = 0; q < rule->count; q++) {
        double values[BRIO_MAX_BASIS];
        brio_basis_evaluate(basis, rule->points[q], (int[3]){0}, values);
        for (int a = 0; a < basis->abi.count; a++)
            weighing.squares[a] += rule->weights[q] * values[a] * values[a];
    }
    g_autoptr(BrioRule) centre = brio_rule_new(-1, 1);
    for (int k = 0; k < 3; k++)
        centre->points[0][k] = basis->cell->centre[k];
    g_autoptr(GArray) cells = brio_system_cells(system, field->mesh, field->part, -1);
    const BrioFrame *frame = brio_mesh_frame(system->model, field->mesh, true);
    return brio_sample(system, centre, cells, 1, &frame->volume, weigh_cell, &weighing, error)
               ? g_steal_pointer(&masses)
               : NULL;
}

static bool describe_rows(const brio_matrix *abi, BrioSystem *system, const BrioField *field, int block,
                          const Hints *hints, GError **error)
{
    const BrioSlice *slice = &system->slices[field->index];
    g_autofree double *masses = slice->space ? weigh_nodes(system, field, error) : NULL;
    g_autofree double *positions =
        masses ? brio_sample_nodes(system, field->mesh, slice->space, 3,
                                   brio_mesh_frame(system->model, field->mesh, true)->position, error)
               : NULL;
    for (int offset = 0; offset < slice->count && !*error; offset++) {
        const int64_t row = system->store.links[slice->first + offset] - abi->first_row;
        const int node = offset / field->components;
        if (system->store.links[slice->first + offset] < 0 || row < 0 || row >= abi->row_count)
            continue;
        hints->blocks[row] = block;
        hints->components[row] = offset % field->components;
        hints->nodes[row] = slice->first + node * field->components;
        hints->masses[row] = masses ? masses[node] : 1;
        for (int k = 0; k < 3; k++)
            hints->positions[3 * row + k] = positions ? positions[3 * (size_t)node + k] : 0;
    }
    return !*error;
}

static bool has_equations(const BrioSystem *system, const BrioField *field)
{
    const BrioSlice *slice = &system->slices[field->index];
    for (int value = slice->first; value < slice->first + slice->count; value++)
        if (system->store.links[value] >= 0)
            return true;
    return false;
}

bool brio_matrix_make_hints(BrioMatrix *matrix, BrioSystem *system, GError **error)
{
    const GPtrArray *fields = system->model->fields;
    brio_matrix *abi = &matrix->abi;
    const size_t rows = abi->row_count + 1;
    const Hints hints = {g_new(int, rows), g_new(int, rows), g_new(int64_t, rows), g_new(double, 3 * rows),
                         g_new(double, rows)};
    brio_block *blocks = g_new0(brio_block, fields->len + 1);
    abi->blocks = blocks;
    abi->row_blocks = hints.blocks;
    abi->row_components = hints.components;
    abi->row_nodes = hints.nodes;
    abi->row_positions = hints.positions;
    abi->row_masses = hints.masses;

    for (guint i = 0; i < fields->len; i++) {
        const BrioField *field = fields->pdata[i];
        if (!has_equations(system, field))
            continue;
        brio_block *block = &blocks[abi->block_count];
        *block = (brio_block){.name = field->name, .role = field->role, .components = field->components};
        if (field->mesh) {
            block->dim = field->basis->cell->shape.dim - field->part->of_faces;
            block->degree = field->basis->abi.degree;
            block->continuity = field->basis->abi.continuity;
            abi->dim = MAX(abi->dim, field->mesh->dim);
        }
        if (!describe_rows(abi, system, field, abi->block_count++, &hints, error))
            return false;
    }
    return true;
}
