/* The hints of a sparsity, from the reference mesh. */
#include "assembly/hints.h"

#include "evaluate/sample.h"
#include "model/cell-map.h"

#include <string.h>

typedef struct {
    const BrioSpace *space;
    double squares[BRIO_MAX_FUNCTIONS]; /* the integral of each shape function's, over the reference cell */
    double *masses;
} Weighing;

static void integrate_squares(const BrioBasis *basis, double *squares)
{
    g_autoptr(BrioQuadrature) quadrature = brio_quadrature_of_degree(basis->cell, -1, 2 * basis->abi.degree);
    memset(squares, 0, basis->abi.count * sizeof(double));
    for (int axis = 0; axis < (basis->abi.map ? basis->cell->shape.dim : 1); axis++)
        for (int q = 0; q < quadrature->count; q++) {
            double values[BRIO_MAX_FUNCTIONS];
            brio_basis_evaluate(basis, quadrature->points[q], (int[3]){0}, axis, values);
            for (int a = 0; a < basis->abi.count; a++)
                squares[a] += quadrature->weights[q] * values[a] * values[a];
        }
}

static void weigh_cell(void *data, const BrioPatch *patch, int index, const double *volume)
{
    Weighing *weighing = data;
    const int cell = brio_patch_cell(patch, 0, index);
    const BrioBasis *basis = brio_space_basis(weighing->space, cell);
    if (index == 0)
        integrate_squares(basis, weighing->squares);
    for (int a = 0; a < basis->abi.count; a++)
        weighing->masses[brio_space_nodes(weighing->space, cell)[a]] += *volume * weighing->squares[a];
}

/* The diagonal of the mass matrix, the integral of psi_a^2, with each cell taken to be affine. */
static double *weigh_nodes(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    g_assert(field->mesh);
    g_autofree double *masses = g_new0(double, space->node_count);
    Weighing weighing = {.space = space, .masses = masses};
    g_autoptr(GPtrArray) patches =
        brio_patches(space->forest, &(BrioSubdomain){.members = field->subdomain->members}, 0, false);
    if (!brio_sample(evaluation, patches, 1, &field->mesh->reference_map->volume, weigh_cell, &weighing,
                     error))
        return NULL;
    return g_steal_pointer(&masses);
}

static bool describe_rows(BrioSparsity *sparsity, BrioEvaluation *evaluation, const BrioField *field,
                          bool all, GError **error)
{
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
    g_assert(field->mesh || !slice->space);
    const bool has_nodes = all || field->components > 1;
    g_autofree double *masses = slice->space && all ? weigh_nodes(evaluation, field, error) : NULL;
    g_autofree double *positions =
        slice->space && has_nodes && !*error
            ? brio_sample_nodes(evaluation, slice->space, 3, field->mesh->reference_map->position, error)
            : NULL;
    if (*error)
        return false;
    for (int offset = 0; offset < slice->count; offset++) {
        const int unknown = evaluation->layout->links[slice->first + offset];
        if (unknown < 0)
            continue;
        sparsity->row_blocks[unknown] = sparsity->abi.block_count;
        sparsity->row_components[unknown] = offset % field->components;
        const int64_t row = unknown - sparsity->abi.first_row;
        if (!has_nodes || row < 0 || row >= sparsity->abi.row_count)
            continue;
        const int node = offset / field->components;
        sparsity->row_nodes[row] = slice->first + node * field->components;
        sparsity->row_masses[row] = masses ? masses[node] : 1;
        for (int k = 0; k < 3; k++)
            sparsity->row_positions[3 * row + k] = positions ? positions[3 * (size_t)node + k] : 0;
    }
    return true;
}

static void label_pieces(BrioSparsity *sparsity, const BrioLayout *layout, const BrioField *field)
{
    const BrioSpace *space = brio_layout_space(layout, field);
    g_autofree int *pieces = g_new(int, space->forest->coarse->cell_count);
    const int count = brio_coarse_pieces(space->forest->coarse, field->subdomain, pieces);
    if (count == 1)
        return;
    if (!sparsity->row_pieces)
        sparsity->row_pieces = g_new0(int, sparsity->abi.order);
    for (int node = 1; node < space->node_count; node++)
        for (int c = 0; c < field->components; c++) {
            const int unknown = layout->links[brio_layout_dof(layout, field, node, c)];
            const int piece = pieces[brio_forest_leaf(space->forest, space->owner_cells[node])->root];
            if (unknown >= 0)
                sparsity->row_pieces[unknown] = sparsity->piece_count + 1 + piece * field->components + c;
        }
    sparsity->piece_count += count * field->components;
}

bool brio_add_hints(BrioSparsity *sparsity, BrioEvaluation *evaluation, bool all, GError **error)
{
    BRIO_FOR_EACH (const BrioField, field, evaluation->model->fields) {
        if (!brio_layout_has_unknowns(evaluation->layout, field))
            continue;
        brio_block *block = &sparsity->blocks[sparsity->abi.block_count];
        *block = (brio_block){.name = field->name, .role = field->role, .components = field->components};
        if (field->mesh) {
            block->dim = field->mesh->coarse->cell_dim - field->subdomain->of_faces;
            label_pieces(sparsity, evaluation->layout, field);
            block->degree = field->element->degree;
            block->continuity = field->element->continuity;
            sparsity->abi.dim = MAX(sparsity->abi.dim, field->mesh->dim);
        }
        if (!describe_rows(sparsity, evaluation, field, all, error))
            return false;
        sparsity->abi.block_count++;
    }
    return true;
}
