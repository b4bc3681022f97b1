/* The residuals and the matrices of one batch of cells, and their way into the global ones. */
#include "system/batches.h"

#include <stdlib.h>
#include <string.h>

static const BrioBatch *batch_at(const BrioBatches *batches, int index)
{
    return &g_array_index(batches->batches, BrioBatch, index);
}

static BrioMachine *run(const BrioBatches *batches, int index, BrioWorkspace *workspace, bool jacobian)
{
    const BrioBatch *batch = batch_at(batches, index);
    const BrioSweep *sweep =
        jacobian ? batches->sides[batch->side].jacobian : batches->sides[batch->side].residual;
    BrioMachine **machine = &workspace->machines[batch->side][jacobian];
    if (!*machine)
        *machine = brio_sweep_machine(sweep);
    const brio_tracked *calls[BRIO_MAX_LANES];
    for (int lane = 0; batches->call_stride && lane < batches->system->model->lanes->width; lane++)
        calls[lane] = brio_batch_calls(batches, index, lane);
    brio_sweep_run(sweep, *machine, batch->cells, calls);
    return *machine;
}

/* Scales the lines of a block whose nodes are derivatives. A line is `length` packs, `stride` apart. */
static void scale_lines(const BrioBatches *batches, const BrioBatch *batch, const BrioBlock *block,
                        double *packs, int line_stride, int length, int stride)
{
    const BrioSpace *space = block->field ? batches->system->slices[block->field->index].space : NULL;
    const int width = batches->system->model->lanes->width;
    for (int a = 0; space && space->extents && a < space->basis->abi.count; a++)
        for (int lane = 0; lane < width; lane++) {
            const double scale =
                brio_space_scale(space, batch->cells[lane], space->basis->abi.nodes[a].derivative);
            for (int i = 0; i < length; i++)
                packs[((size_t)a * line_stride + (size_t)i * stride) * width + lane] *= scale;
        }
}

/* Notes the first point at which an output is not finite or, for the last output, not positive. */
static void note_fault(const BrioBatches *batches, int index, BrioWorkspace *workspace,
                       const BrioMachine *machine)
{
    const BrioBatch *batch = batch_at(batches, index);
    const BrioRule *rule = batches->sides[batch->side].rule;
    const int width = batches->system->model->lanes->width;
    const int volume = (int)batches->form->test_factors->len;
    for (int output = volume; output >= 0 && index < workspace->faulty_batch; output--)
        for (int at = 0; at < rule->count * width && index < workspace->faulty_batch; at++) {
            const double number = brio_machine_output(machine, output)[at];
            if (isfinite(number) && (output < volume || number > 0))
                continue;
            workspace->faulty_batch = index;
            workspace->is_inverted = isfinite(number);
            workspace->fault = (BrioPlace){batch->cells[at % width], rule->face, {0}};
            memcpy(workspace->fault.local, rule->points[at / width], sizeof workspace->fault.local);
        }
}

void brio_batch_add_residual(const BrioBatches *batches, int index, BrioWorkspace *workspace,
                             double *residuals)
{
    const BrioForm *form = batches->form;
    const BrioLanes *lanes = batches->system->model->lanes;
    const BrioBatch *batch = batch_at(batches, index);
    const BrioSide *side = &batches->sides[batch->side];
    const BrioMachine *machine = run(batches, index, workspace, false);

    double *sums =
        memset(workspace->local, 0, (size_t)(batches->row_count + BRIO_TILE) * lanes->width * sizeof(double));
    for (guint b = 0; b < form->tests->len; b++) {
        const BrioBlock *block = &g_array_index(form->tests, BrioBlock, b);
        const int size = brio_block_size(batches, block);
        for (int i = block->first; i < block->first + block->count; i++)
            lanes->integrate(side->rule->count, size, side->test_tables->pdata[i],
                             brio_machine_output(machine, i), sums);
        scale_lines(batches, batch, block, sums, 1, 1, 0);
        sums += (size_t)size * lanes->width;
    }

    bool is_sound = true;
    for (int lane = 0; lane < batch->count; lane++) {
        brio_batches_row_values(batches, batch->cells[lane], workspace->values);
        for (int row = 0; row < batches->row_count; row++) {
            residuals[workspace->values[row]] += workspace->local[row * lanes->width + lane];
            is_sound &= isfinite(workspace->local[row * lanes->width + lane]);
        }
    }
    const double *volumes = brio_machine_output(machine, (int)form->test_factors->len);
    for (int at = 0; at < side->rule->count * lanes->width; at++)
        is_sound &= volumes[at] > 0;
    if (!is_sound)
        note_fault(batches, index, workspace, machine);
}

static void contract_block(const BrioBatches *batches, const BrioSide *side, const BrioMachine *machine,
                           const BrioBlock *test, const BrioBlock *trial, BrioContraction job)
{
    BrioProduct products[BRIO_DERIVATIVE_KINDS * BRIO_DERIVATIVE_KINDS];
    for (int i = test->first; i < test->first + test->count; i++)
        for (int j = trial->first; j < trial->first + trial->count; j++) {
            const int output = j * (int)batches->form->test_factors->len + i;
            if (!brio_machine_is_zero(machine, output))
                products[job.product_count++] =
                    (BrioProduct){side->test_tables->pdata[i], brio_machine_output(machine, output),
                                  side->trial_tables->pdata[j]};
        }
    job.products = products;
    batches->system->model->lanes->contract(&job);
}

/* The rows of one test block, into `rows`. */
static void compute_rows(const BrioBatches *batches, const BrioBatch *batch, const BrioMachine *machine,
                         const BrioBlock *test, BrioWorkspace *workspace, double *rows)
{
    const BrioSide *side = &batches->sides[batch->side];
    const int width = batches->system->model->lanes->width;
    BrioContraction job = {.point_count = side->rule->count,
                           .row_count = brio_block_size(batches, test),
                           .scratch = workspace->scratch,
                           .block = rows,
                           .row_stride = batches->column_count};
    for (guint b = 0; b < batches->form->trials->len; b++) {
        const BrioBlock *trial = &g_array_index(batches->form->trials, BrioBlock, b);
        job.column_count = brio_block_size(batches, trial);
        contract_block(batches, side, machine, test, trial, job);
        scale_lines(batches, batch, trial, job.block, 1, job.row_count, batches->column_count);
        job.block += (size_t)job.column_count * width;
    }
    scale_lines(batches, batch, test, rows, batches->column_count, batches->column_count, 1);
}

void brio_matrix_add_row(BrioMatrix *matrix, int row, double weight, int count, const BrioSlope *slopes)
{
    const int64_t local = row - matrix->abi.first_row;
    if (local < 0 || local >= matrix->abi.row_count)
        return;
    int64_t at = matrix->row_starts[local];
    const int64_t end = matrix->row_starts[local + 1];
    for (int i = 0; i < count; i++) {
        /* Long strides first, since a global unknown's row is as long as the matrix. */
        for (int64_t stride = 1024; stride > 4; stride /= 8)
            while (at + stride < end && matrix->columns[at + stride] <= slopes[i].index)
                at += stride;
        while (matrix->columns[at] < slopes[i].index)
            at++;
        matrix->entries[at] += weight * slopes[i].weight;
    }
}

static int compare_slopes(const void *a, const void *b)
{
    return ((const BrioSlope *)a)->index - ((const BrioSlope *)b)->index;
}

/* Lists the unknowns that a cell's columns spread to, in `condensed`, and where in that each slope of
 * each column goes, in `columns`. */
static void list_unknowns(const BrioBatches *batches, BrioWorkspace *workspace)
{
    const BrioSpread *spreads = workspace->spreads + batches->row_count;
    GArray *unknowns = g_array_set_size(workspace->condensed, 0);
    for (int column = 0; column < batches->column_count; column++)
        g_array_append_vals(unknowns, spreads[column].slopes, spreads[column].count);
    const guint total = unknowns->len;
    BrioSlope *list = (BrioSlope *)unknowns->data;
    for (guint i = 0; i < total; i++)
        list[i].weight = i; /* to find its way back after the sort */
    g_array_sort(unknowns, compare_slopes);

    int *places = (int *)g_array_set_size(workspace->columns, total)->data;
    int count = 0;
    for (guint i = 0; i < total; i++) {
        const BrioSlope slope = list[i];
        if (count == 0 || list[count - 1].index != slope.index)
            list[count++] = slope;
        places[(int)slope.weight] = count - 1;
    }
    g_array_set_size(unknowns, count);
}

/* A cell with dependent values: each row's entries are first gathered by unknown. */
static void scatter_spread(const BrioBatches *batches, int index, int lane, BrioWorkspace *workspace,
                           BrioMatrix *matrix)
{
    const int width = batches->system->model->lanes->width;
    brio_batches_spread(batches, index, lane, workspace);
    list_unknowns(batches, workspace);
    BrioSlope *condensed = (BrioSlope *)workspace->condensed->data;
    const int count = (int)workspace->condensed->len;
    const BrioSpread *columns = workspace->spreads + batches->row_count;
    for (int row = 0; row < batches->row_count; row++) {
        const BrioSpread *spread = &workspace->spreads[row];
        const double *entries = workspace->local + (size_t)row * batches->column_count * width + lane;
        const int *place = (const int *)workspace->columns->data;
        for (int i = 0; i < count && spread->count; i++)
            condensed[i].weight = 0;
        for (int column = 0; column < batches->column_count && spread->count; column++)
            for (int i = 0; i < columns[column].count; i++)
                condensed[*place++].weight += entries[column * width] * columns[column].slopes[i].weight;
        for (int i = 0; i < spread->count; i++)
            brio_matrix_add_row(matrix, spread->slopes[i].index, spread->slopes[i].weight, count, condensed);
    }
}

/* The plain cells of a batch: each number goes straight to its entry. */
static void scatter_plain(size_t count, const double *numbers, const guint32 *targets, double *entries)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        if (targets[i] != BRIO_NO_ENTRY)
            entries[targets[i]] += numbers[i];
}

void brio_batch_add_jacobian(const BrioBatches *batches, int index, BrioWorkspace *workspace,
                             BrioMatrix *matrix)
{
    const BrioBatch *batch = batch_at(batches, index);
    if (!batch->mine || batches->column_count == 0)
        return;
    const BrioMachine *machine = run(batches, index, workspace, true);
    const bool all_plain = (batch->mine & ~batch->plain) == 0;
    const size_t row_length = (size_t)batches->column_count * batches->system->model->lanes->width;
    double *entries = matrix->entries + batch->first_entry;
    size_t done = 0;
    for (guint b = 0; b < batches->form->tests->len; b++) {
        const BrioBlock *test = &g_array_index(batches->form->tests, BrioBlock, b);
        const size_t count = brio_block_size(batches, test) * row_length;
        double *rows =
            workspace->local + (all_plain ? 0 : done); /* what is not needed again stays in the cache */
        compute_rows(batches, batch, machine, test, workspace, rows);
        if (batch->targets)
            scatter_plain(count, rows, batch->targets + done, entries);
        done += count;
    }
    for (int lane = 0; lane < batch->count; lane++)
        if ((batch->mine & ~batch->plain) >> lane & 1)
            scatter_spread(batches, index, lane, workspace, matrix);
}
