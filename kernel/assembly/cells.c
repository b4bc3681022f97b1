/* The residuals and the matrices of one batch of cells, and their way into the global ones. */
#include "assembly/cells.h"

#include <stdlib.h>
#include <string.h>

static BrioMachine *run(const BrioBatches *batches, const BrioEvaluation *evaluation, int index,
                        BrioWorkspace *workspace, bool for_jacobian)
{
    const BrioCellEvaluator *evaluator = batches->evaluators[for_jacobian];
    BrioMachine **machine = &workspace->machines[for_jacobian];
    if (!*machine)
        *machine = brio_cell_evaluator_machine(evaluator);
    brio_batch_evaluate(batches, evaluator, evaluation, index, *machine);
    return *machine;
}

/* Applies the transform of a block's dofs to `count` vectors of packs, which start `step` packs apart. The
 * entries of each lie `stride` packs apart. */
static void transform(const BrioBatches *batches, const BrioBatch *batch, const BrioBlock *block,
                      double *packs, int stride, int count, int step)
{
    const BrioSpace *space = block->field ? brio_layout_space(batches->layout, block->field) : NULL;
    const size_t width = batches->lanes->width;
    if (!space || !space->transform)
        return;
    for (int i = 0; i < count; i++)
        for (size_t lane = 0; lane < width; lane++)
            brio_transform_apply(
                space->transform, brio_run_cell(batches->patch, batch->cells, block->side, (int)lane),
                brio_block_size(batches, block), packs + width * i * step + lane, width * stride);
}

/* Notes the first point at which an output is not finite or, for the last output, not positive. */
static void note_fault(const BrioBatches *batches, int index, BrioWorkspace *workspace,
                       const BrioMachine *machine)
{
    const BrioBatch *batch = &batches->items[index];
    const BrioQuadrature *quadrature = batches->patch->points[0];
    const int width = batches->lanes->width;
    const int volume = (int)batches->form->test_factors->len;
    if (index >= workspace->faulty_batch)
        return;
    for (int output = volume; output >= 0; output--)
        for (int q = 0; q < quadrature->count; q++)
            for (int lane = 0; lane < width; lane++) {
                const double number = brio_machine_output(machine, output)[q * width + lane];
                if (isfinite(number) && (output < volume || number > 0))
                    continue;
                workspace->faulty_batch = index;
                workspace->is_inverted = isfinite(number);
                workspace->fault = brio_cell_point(brio_run_cell(batches->patch, batch->cells, 0, lane),
                                                   quadrature->face, quadrature->points[q]);
                return;
            }
}

/* r_a = the sum over the points q and the test factors i of w_q psi_ia(q) r_i(q). */
static const BrioMachine *integrate_rows(const BrioBatches *batches, const BrioEvaluation *evaluation,
                                         int index, BrioWorkspace *workspace)
{
    const BrioLanes *lanes = batches->lanes;
    const BrioMachine *machine = run(batches, evaluation, index, workspace, false);
    double *sums =
        memset(workspace->local, 0, (size_t)(batches->row_count + BRIO_TILE) * lanes->width * sizeof(double));
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, block, batches->form->tests) {
        const int size = brio_block_size(batches, block);
        for (int i = block->first; i < block->first + block->count; i++)
            lanes->integrate(batches->point_count, size, batches->test_tables->pdata[i],
                             brio_machine_output(machine, i), sums);
        transform(batches, &batches->items[index], block, sums, 1, 1, 0);
        sums += (size_t)size * lanes->width;
    }
    return machine;
}

void brio_batch_add_shares(const BrioBatches *batches, const BrioEvaluation *evaluation, int index,
                           BrioWorkspace *workspace, double *shares)
{
    const BrioCellRun cells = batches->items[index].cells;
    g_autofree double *largest = g_new(double, evaluation->model->fields->len);
    integrate_rows(batches, evaluation, index, workspace);
    for (int lane = 0; lane < cells.count; lane++) {
        brio_batches_row_dofs(batches, cells.first + lane, workspace->dofs);
        memset(largest, 0, evaluation->model->fields->len * sizeof(double));
        for (int row = 0; row < batches->row_count; row++) {
            double *own = &largest[brio_layout_field_of(batches->layout, workspace->dofs[row])->index];
            *own = fmax(*own, fabs(workspace->local[row * batches->lanes->width + lane]));
        }
        for (int row = 0; row < batches->row_count; row++)
            shares[workspace->dofs[row]] +=
                largest[brio_layout_field_of(batches->layout, workspace->dofs[row])->index];
    }
}

void brio_batch_add_residual(const BrioBatches *batches, const BrioEvaluation *evaluation, int index,
                             BrioWorkspace *workspace, double *residuals)
{
    const BrioForm *form = batches->form;
    const BrioLanes *lanes = batches->lanes;
    const BrioBatch *batch = &batches->items[index];
    const BrioMachine *machine = integrate_rows(batches, evaluation, index, workspace);
    bool is_sound = true;
    for (int lane = 0; lane < batch->cells.count; lane++) {
        brio_batches_row_dofs(batches, batch->cells.first + lane, workspace->dofs);
        for (int row = 0; row < batches->row_count; row++) {
            residuals[workspace->dofs[row]] += workspace->local[row * lanes->width + lane];
            is_sound &= isfinite(workspace->local[row * lanes->width + lane]);
        }
    }
    const double *volumes = brio_machine_output(machine, (int)form->test_factors->len);
    for (int at = 0; at < batches->point_count * lanes->width; at++)
        is_sound &= volumes[at] > 0;
    if (!is_sound)
        note_fault(batches, index, workspace, machine);
}

/* A_ab = the sum over q, i and j of w_q psi_ia(q) dr_i/du_j(q) phi_jb(q). */
static void contract_block(const BrioBatches *batches, const BrioMachine *machine, const BrioBlock *test,
                           const BrioBlock *trial, BrioContraction job)
{
    BrioProduct products[BRIO_DERIVATIVE_KINDS * BRIO_DERIVATIVE_KINDS];
    for (int i = test->first; i < test->first + test->count; i++)
        for (int j = trial->first; j < trial->first + trial->count; j++) {
            const int output = j * (int)batches->form->test_factors->len + i;
            if (!brio_machine_is_zero(machine, output))
                products[job.product_count++] =
                    (BrioProduct){batches->test_tables->pdata[i], brio_machine_output(machine, output),
                                  batches->trial_tables->pdata[j]};
        }
    job.products = products;
    batches->lanes->contract(&job);
}

/* The rows of one test block, into `rows`. */
static void compute_rows(const BrioBatches *batches, const BrioBatch *batch, const BrioMachine *machine,
                         const BrioBlock *test, BrioWorkspace *workspace, double *rows)
{
    const int width = batches->lanes->width;
    BrioContraction job = {.point_count = batches->point_count,
                           .row_count = brio_block_size(batches, test),
                           .scratch = workspace->scratch,
                           .block = rows,
                           .row_stride = batches->column_count};
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, trial, batches->form->trials) {
        job.column_count = brio_block_size(batches, trial);
        contract_block(batches, machine, test, trial, job);
        transform(batches, batch, trial, job.block, 1, job.row_count, batches->column_count);
        job.block += (size_t)job.column_count * width;
    }
    transform(batches, batch, test, rows, batches->column_count, batches->column_count, 1);
}

static int compare_entries(const void *a, const void *b)
{
    return ((const BrioSparseEntry *)a)->index - ((const BrioSparseEntry *)b)->index;
}

/* Lists the unknowns that a cell's columns follow, in `condensed`, and where in that each entry of
 * each column goes, in `positions`. */
static void list_unknowns(const BrioBatches *batches, BrioWorkspace *workspace)
{
    const BrioExpansion *columns = workspace->expansions + batches->row_count;
    GArray *unknowns = g_array_set_size(workspace->condensed, 0);
    for (int column = 0; column < batches->column_count; column++)
        g_array_append_vals(unknowns, columns[column].entries, columns[column].count);
    const guint total = unknowns->len;
    BrioSparseEntry *list = (BrioSparseEntry *)unknowns->data;
    /* Until the rows are summed, a weight holds where its entry was before the sort. That spares a search. */
    for (guint i = 0; i < total; i++)
        list[i].weight = i;
    g_array_sort(unknowns, compare_entries);

    int *positions = (int *)g_array_set_size(workspace->positions, total)->data;
    int count = 0;
    for (guint i = 0; i < total; i++) {
        const BrioSparseEntry entry = list[i];
        if (count == 0 || list[count - 1].index != entry.index)
            list[count++] = entry;
        positions[(int)entry.weight] = count - 1;
    }
    g_array_set_size(unknowns, count);
}

/* C' A C for a cell whose lines are sums of unknowns: each row's entries are first gathered by unknown. */
static void scatter_constrained(const BrioBatches *batches, int lane, BrioWorkspace *workspace,
                                BrioMatrix *matrix)
{
    const int width = batches->lanes->width;
    list_unknowns(batches, workspace);
    BrioSparseEntry *condensed = (BrioSparseEntry *)workspace->condensed->data;
    const int count = (int)workspace->condensed->len;
    const BrioExpansion *columns = workspace->expansions + batches->row_count;
    for (int row = 0; row < batches->row_count; row++) {
        const BrioExpansion *rows = &workspace->expansions[row];
        if (rows->count == 0)
            continue;
        const double *entries = workspace->local + (size_t)row * batches->column_count * width + lane;
        const int *position = (const int *)workspace->positions->data;
        for (int i = 0; i < count; i++)
            condensed[i].weight = 0;
        for (int column = 0; column < batches->column_count; column++)
            for (int i = 0; i < columns[column].count; i++)
                condensed[*position++].weight += entries[column * width] * columns[column].entries[i].weight;
        for (int i = 0; i < rows->count; i++)
            brio_matrix_add_row(matrix, rows->entries[i].index, rows->entries[i].weight,
                                (BrioExpansion){count, condensed});
    }
}

/* The plain cells of a batch: each number goes straight to its entry. */
static void scatter_plain(size_t count, const double *numbers, const guint32 *map, double *entries)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        if (map[i] != BRIO_NO_ENTRY)
            entries[map[i]] += numbers[i];
}

void brio_batch_add_jacobian(const BrioBatches *batches, const BrioEvaluation *evaluation, int index,
                             BrioWorkspace *workspace, BrioMatrix *matrix)
{
    const BrioBatch *batch = &batches->items[index];
    if (!batch->mine || batches->column_count == 0)
        return;
    const BrioMachine *machine = run(batches, evaluation, index, workspace, true);
    const bool all_plain = (batch->mine & ~batch->plain) == 0;
    const size_t row_length = (size_t)batches->column_count * batches->lanes->width;
    double *entries = matrix->entries + batch->first_entry;
    size_t done = 0;
    BRIO_FOR_EACH_ELEMENT (const BrioBlock, test, batches->form->tests) {
        const size_t count = brio_block_size(batches, test) * row_length;
        /* Rows that are not needed again reuse one piece of memory, which stays in the cache. */
        double *rows = workspace->local + (all_plain ? 0 : done);
        compute_rows(batches, batch, machine, test, workspace, rows);
        if (batch->scatter_map)
            scatter_plain(count, rows, batch->scatter_map + done, entries);
        done += count;
    }
    for (int lane = 0; lane < batch->cells.count; lane++)
        if (brio_has_bit(batch->mine & ~batch->plain, lane)) {
            brio_batches_expand(batches, evaluation->state, index, lane, workspace);
            scatter_constrained(batches, lane, workspace, matrix);
        }
}
