/* Putting an integral's cells into batches, and finding a cell's dofs. */
#include "assembly/batches.h"

#include <stdlib.h>

/* A chunk is worth a thread if its batches' matrices have this many packs. */
enum { LEAST_CHUNK_PACKS = 2000 };

int brio_block_size(const BrioBatches *batches, const BrioBlock *block)
{
    if (!block->field)
        return batches->tabulations[0].quadrature->count;
    return block->field->mesh ? block->field->basis->abi.count : 1;
}

/* A global unknown has one shape function, which is 1. A call has one for each point. */
static double *tabulate(const BrioBlock *block, const BrioFactor *factor, const BrioQuadrature *quadrature,
                        bool weighted)
{
    if (block->field && block->field->mesh)
        return brio_basis_tabulate(block->field->basis, quadrature, factor->derivative, weighted);
    const int stride = brio_padded(block->field ? 1 : quadrature->count);
    double *table = g_new0(double, (size_t)quadrature->count *stride);
    for (int q = 0; q < quadrature->count; q++)
        table[q * stride + (block->field ? 0 : q)] = weighted ? quadrature->weights[q] : 1;
    return table;
}

static GPtrArray *tabulate_all(const GArray *blocks, const GArray *factors, const BrioQuadrature *quadrature,
                               bool weighted)
{
    GPtrArray *tables = g_ptr_array_new_with_free_func(g_free);
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, blocks)
        for (int i = 0; i < block->count; i++)
            g_ptr_array_add(tables, tabulate(block, &g_array_index(factors, BrioFactor, block->first + i),
                                             quadrature, weighted));
    return tables;
}

static void add_batches(BrioBatches *batches, int face)
{
    const BrioForm *form = batches->form;
    const BrioIntegral *integral = form->integral;
    g_autoptr(GArray) cells =
        brio_forest_cells(brio_layout_forest(batches->layout, integral->mesh), integral->subdomain, face);
    if (cells->len == 0)
        return;
    BrioQuadrature *quadrature =
        brio_quadrature_of_degree(&integral->mesh->coarse->cell, face, integral->degree);
    batches->tabulations[batches->tabulation_count] = (BrioTabulation){
        .quadrature = quadrature,
        .evaluators = {brio_cell_evaluator_new(batches->lanes, form->residual, quadrature, &form->calls),
                       brio_cell_evaluator_new(batches->lanes, form->jacobian, quadrature, &form->calls)},
        .test_tables = tabulate_all(form->tests, form->test_factors, quadrature, true),
        .trial_tables = tabulate_all(form->trials, form->trial_factors, quadrature, false)};

    const int width = batches->lanes->width;
    batches->items = g_renew(BrioBatch, batches->items, batches->count + cells->len / width + 1);
    for (int first = 0; first < (int)cells->len; first += width) {
        BrioBatch *batch = &batches->items[batches->count++];
        *batch = (BrioBatch){.tabulation = batches->tabulation_count,
                             .count = MIN(width, (int)cells->len - first)};
        for (int lane = 0; lane < width; lane++)
            batch->cells[lane] = g_array_index(cells, int, first + MIN(lane, batch->count - 1));
    }
    batches->tabulation_count++;
}

static void allocate_workspace(const BrioBatches *batches, BrioWorkspace *workspace)
{
    const BrioLanes *lanes = batches->lanes;
    const int lines = batches->row_count + batches->column_count;
    workspace->local =
        brio_packs_new(lanes, (size_t)(batches->row_count + BRIO_TILE) * (batches->column_count + 1));
    workspace->scratch = brio_packs_new(lanes, (size_t)BRIO_DERIVATIVE_KINDS * BRIO_TILE *
                                                   batches->tabulations[0].quadrature->count);
    workspace->dofs = g_new(int, lines + 1);
    workspace->own = g_new(BrioSparseEntry, lines + 1);
    workspace->expansions = g_new(BrioExpansion, lines + 1);
    workspace->positions = g_array_new(FALSE, FALSE, sizeof(int));
    workspace->condensed = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
}

BrioBatches *brio_batches_new(const BrioForm *form, const BrioLayout *layout)
{
    BrioBatches *batches = g_new(BrioBatches, 1);
    *batches = (BrioBatches){.form = form, .layout = layout, .lanes = layout->model->lanes};
    const BrioFaceRange faces = brio_subdomain_faces(form->integral->mesh->coarse, form->integral->subdomain);
    for (int face = faces.first; face < faces.end; face++)
        add_batches(batches, face);
    if (batches->count == 0)
        return batches;

    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, form->tests)
        batches->row_count += brio_block_size(batches, block);
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, form->trials)
        batches->column_count += brio_block_size(batches, block);
    batches->call_stride = (size_t)batches->tabulations[0].quadrature->count * form->calls.nodes->len;
    batches->calls = g_new0(brio_tracked, batches->call_stride * batches->count * batches->lanes->width + 1);

    const int shortest = 1 + LEAST_CHUNK_PACKS / (1 + batches->row_count * batches->column_count);
    batches->chunk_length = MAX(shortest, (batches->count + BRIO_MAX_CHUNKS - 1) / BRIO_MAX_CHUNKS);
    batches->chunk_count = (batches->count + batches->chunk_length - 1) / batches->chunk_length;
    batches->workspace_count = MIN(brio_threads_count(layout->model->context->threads), batches->chunk_count);
    batches->workspaces = g_new0(BrioWorkspace, batches->workspace_count);
    for (int i = 0; i < batches->workspace_count; i++)
        allocate_workspace(batches, &batches->workspaces[i]);
    return batches;
}

void brio_batches_free(BrioBatches *batches)
{
    for (int i = 0; i < batches->workspace_count; i++) {
        BrioWorkspace *workspace = &batches->workspaces[i];
        for (int t = 0; t < batches->tabulation_count; t++) {
            brio_machine_free(workspace->machines[t][0]);
            brio_machine_free(workspace->machines[t][1]);
        }
        free(workspace->local);
        free(workspace->scratch);
        g_free(workspace->dofs);
        g_free(workspace->own);
        g_free(workspace->expansions);
        g_array_unref(workspace->positions);
        g_array_unref(workspace->condensed);
    }
    for (int t = 0; t < batches->tabulation_count; t++) {
        BrioTabulation *tabulation = &batches->tabulations[t];
        brio_cell_evaluator_free(tabulation->evaluators[0]);
        brio_cell_evaluator_free(tabulation->evaluators[1]);
        g_ptr_array_unref(tabulation->test_tables);
        g_ptr_array_unref(tabulation->trial_tables);
        brio_quadrature_free(tabulation->quadrature);
    }
    g_free(batches->workspaces);
    g_free(batches->scatter_maps);
    g_free(batches->calls);
    g_free(batches->items);
    g_free(batches);
}

/* Returns how many there are. */
static int block_dofs(const BrioLayout *layout, const BrioBlock *block, int cell, int *dofs)
{
    const BrioSpace *space = brio_layout_space(layout, block->field);
    const int first = brio_layout_dof(layout, block->field, 0, block->index);
    const int count = space ? space->basis->abi.count : 1;
    const int *nodes = space ? brio_space_nodes(space, cell) : (const int[]){0};
    for (int a = 0; a < count; a++)
        dofs[a] = first + nodes[a] * block->field->components;
    return count;
}

void brio_batches_row_dofs(const BrioBatches *batches, int cell, int *dofs)
{
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, batches->form->tests)
        dofs += block_dofs(batches->layout, block, cell, dofs);
}

bool brio_batches_expand(const BrioBatches *batches, const BrioState *state, int batch, int lane,
                         BrioWorkspace *workspace)
{
    const BrioForm *form = batches->form;
    const int cell = batches->items[batch].cells[lane];
    int line = batches->row_count;
    brio_batches_row_dofs(batches, cell, workspace->dofs);
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, form->trials) {
        if (block->field) {
            line += block_dofs(batches->layout, block, cell, workspace->dofs + line);
            continue;
        }
        const brio_tracked *calls = brio_batch_calls(batches, batch, lane);
        for (int q = 0; q < brio_block_size(batches, block); q++, line++) {
            workspace->dofs[line] = -1;
            workspace->expansions[line] =
                brio_gradient_expansion(calls[q * form->calls.nodes->len + block->index].gradient);
        }
    }
    bool is_plain = true;
    for (int i = 0; i < line; i++) {
        BrioExpansion *expansion = &workspace->expansions[i];
        if (workspace->dofs[i] >= 0)
            *expansion =
                brio_state_expansion(state, workspace->dofs[i], i < batches->row_count, &workspace->own[i]);
        is_plain &= expansion->count == 0 || expansion->entries == &workspace->own[i];
    }
    return is_plain;
}
