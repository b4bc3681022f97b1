/* Putting an integral's cells into batches, and finding a cell's dofs. */
#include "assembly/batches.h"

#include "model/symbols.h"

#include <stdlib.h>

/* A chunk is worth a thread if its batches' matrices have this many packs. */
enum { LEAST_CHUNK_PACKS = 2000 };

int brio_block_size(const BrioBatches *batches, const BrioBlock *block)
{
    if (!block->field || !block->field->mesh)
        return block->field ? 1 : batches->point_count;
    return brio_element_on(block->field->element, batches->patch->points[block->side]->cell)->abi.count;
}

/* A global unknown has one shape function, which is 1. A call has one for each point. */
static double *tabulate(BrioNode factor, const BrioPatch *patch, bool weighted)
{
    const BrioField *field = brio_leaf_field(factor);
    if (field && field->mesh)
        return brio_leaf_tabulate(&factor->symbol, patch, weighted);
    const BrioQuadrature *quadrature = patch->points[0];
    const int stride = brio_padded(field ? 1 : quadrature->count);
    double *table = g_new0(double, (size_t)quadrature->count *stride);
    for (int q = 0; q < quadrature->count; q++)
        table[q * stride + (field ? 0 : q)] = weighted ? quadrature->weights[q] : 1;
    return table;
}

static GPtrArray *tabulate_all(const GPtrArray *factors, const BrioPatch *patch, bool weighted)
{
    GPtrArray *tables = g_ptr_array_new_with_free_func(g_free);
    BRIO_FOR_EACH (const BrioExpression, factor, factors)
        g_ptr_array_add(tables, tabulate(factor, patch, weighted));
    return tables;
}

static void cut_into_batches(BrioBatches *batches)
{
    const int width = batches->lanes->width;
    const int cell_count = (int)batches->patch->cells[0]->len;
    batches->count = (cell_count + width - 1) / width;
    batches->items = g_new0(BrioBatch, batches->count);
    for (int i = 0; i < batches->count; i++)
        batches->items[i].cells = (BrioCellRun){i * width, MIN(width, cell_count - i * width)};
}

static void allocate_workspace(const BrioBatches *batches, BrioWorkspace *workspace)
{
    const BrioLanes *lanes = batches->lanes;
    const int lines = batches->row_count + batches->column_count;
    workspace->local =
        brio_packs_new(lanes, (size_t)(batches->row_count + BRIO_TILE) * (batches->column_count + 1));
    workspace->scratch =
        brio_packs_new(lanes, (size_t)BRIO_DERIVATIVE_KINDS * BRIO_TILE * batches->point_count);
    workspace->dofs = g_new(int, lines + 1);
    workspace->own = g_new(BrioSparseEntry, lines + 1);
    workspace->expansions = g_new(BrioExpansion, lines + 1);
    workspace->positions = g_array_new(FALSE, FALSE, sizeof(int));
    workspace->condensed = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
}

BrioBatches *brio_batches_new(const BrioForm *form, const BrioPatch *patch, const BrioLayout *layout)
{
    const BrioLanes *lanes = layout->model->lanes;
    BrioBatches *batches = g_new(BrioBatches, 1);
    *batches =
        (BrioBatches){.form = form,
                      .patch = patch,
                      .layout = layout,
                      .lanes = lanes,
                      .point_count = patch->points[0]->count,
                      .evaluators = {brio_cell_evaluator_new(lanes, form->residual, patch, &form->calls),
                                     brio_cell_evaluator_new(lanes, form->jacobian, patch, &form->calls)},
                      .test_tables = tabulate_all(form->test_factors, patch, true),
                      .trial_tables = tabulate_all(form->trial_factors, patch, false)};
    cut_into_batches(batches);
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, form->tests)
        batches->row_count += brio_block_size(batches, block);
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, form->trials)
        batches->column_count += brio_block_size(batches, block);
    batches->call_stride = (size_t)batches->point_count * form->calls.nodes->len;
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
        brio_machine_free(workspace->machines[0]);
        brio_machine_free(workspace->machines[1]);
        free(workspace->local);
        free(workspace->scratch);
        g_free(workspace->dofs);
        g_free(workspace->own);
        g_free(workspace->expansions);
        g_array_unref(workspace->positions);
        g_array_unref(workspace->condensed);
    }
    brio_cell_evaluator_free(batches->evaluators[0]);
    brio_cell_evaluator_free(batches->evaluators[1]);
    g_ptr_array_unref(batches->test_tables);
    g_ptr_array_unref(batches->trial_tables);
    g_free(batches->workspaces);
    g_free(batches->scatter_maps);
    g_free(batches->calls);
    g_free(batches->items);
    g_free(batches);
}

void brio_batch_evaluate(const BrioBatches *batches, const BrioCellEvaluator *evaluator,
                         const BrioEvaluation *evaluation, int batch, BrioMachine *machine)
{
    const brio_tracked *calls[BRIO_MAX_LANES];
    for (int lane = 0; batches->call_stride && lane < batches->lanes->width; lane++)
        calls[lane] = brio_batch_calls(batches, batch, lane);
    brio_cells_evaluate(evaluator, evaluation, machine, batches->items[batch].cells, calls);
}

/* Returns how many there are. */
static int block_dofs(const BrioBatches *batches, const BrioBlock *block, int index, int *dofs)
{
    const BrioSpace *space = brio_layout_space(batches->layout, block->field);
    const int first = brio_layout_dof(batches->layout, block->field, 0, block->index);
    const int count = brio_block_size(batches, block);
    const int *nodes = space ? brio_space_nodes(space, brio_patch_cell(batches->patch, block->side, index))
                             : (const int[]){0};
    g_assert(space || count == 1);
    for (int a = 0; a < count; a++)
        dofs[a] = first + nodes[a] * block->field->components;
    return count;
}

void brio_batches_row_dofs(const BrioBatches *batches, int index, int *dofs)
{
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, batches->form->tests)
        dofs += block_dofs(batches, block, index, dofs);
}

bool brio_batches_expand(const BrioBatches *batches, const BrioState *state, int batch, int lane,
                         BrioWorkspace *workspace)
{
    const BrioForm *form = batches->form;
    const int index = batches->items[batch].cells.first + lane;
    int line = batches->row_count;
    brio_batches_row_dofs(batches, index, workspace->dofs);
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, form->trials) {
        if (block->field) {
            line += block_dofs(batches, block, index, workspace->dofs + line);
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
