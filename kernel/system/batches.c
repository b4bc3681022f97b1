/* Putting an integral's cells into batches, and the batches into rounds for the threads. */
#include "system/batches.h"

#include <stdlib.h>

/* A chunk is worth a thread if its batches' matrices have this many packs. */
enum { LEAST_CHUNK_PACKS = 2000 };

typedef struct {
    const BrioBatches *batches;
    BrioJob *job;
    void *data;
    int chunks[BRIO_MAX_CHUNKS];
} Round;

int brio_block_size(const BrioBatches *batches, const BrioBlock *block)
{
    if (!block->field)
        return batches->sides[0].rule->count;
    return block->field->mesh ? block->field->basis->abi.count : 1;
}

/* A global unknown has one shape function, which is 1. A call has one for each point. */
static double *tabulate(const BrioBlock *block, const BrioFactor *factor, const BrioRule *rule, bool weighted)
{
    if (block->field && block->field->mesh)
        return brio_basis_tabulate(block->field->basis, rule, factor->derivative, weighted);
    const int stride = brio_padded(block->field ? 1 : rule->count);
    double *table = g_new0(double, (size_t)rule->count *stride);
    for (int q = 0; q < rule->count; q++)
        table[q * stride + (block->field ? 0 : q)] = weighted ? rule->weights[q] : 1;
    return table;
}

static GPtrArray *tabulate_all(const GArray *blocks, const GArray *factors, const BrioRule *rule,
                               bool weighted)
{
    GPtrArray *tables = g_ptr_array_new_with_free_func(g_free);
    for (guint b = 0; b < blocks->len; b++) {
        const BrioBlock *block = &g_array_index(blocks, BrioBlock, b);
        for (int i = 0; i < block->count; i++)
            g_ptr_array_add(tables, tabulate(block, &g_array_index(factors, BrioFactor, block->first + i),
                                             rule, weighted));
    }
    return tables;
}

static void add_side(BrioBatches *batches, int face)
{
    const BrioForm *form = batches->form;
    const BrioIntegral *integral = form->integral;
    g_autoptr(GArray) cells = brio_system_cells(batches->system, integral->mesh, integral->part, face);
    if (cells->len == 0)
        return;
    BrioSide *side = &batches->sides[batches->side_count];
    side->rule = brio_rule_of_degree(&integral->mesh->coarse->cell, face, integral->degree);
    side->residual = brio_sweep_new(batches->system, form->residual, side->rule, &form->calls);
    side->jacobian = brio_sweep_new(batches->system, form->jacobian, side->rule, &form->calls);
    side->test_tables = tabulate_all(form->tests, form->test_factors, side->rule, true);
    side->trial_tables = tabulate_all(form->trials, form->trial_factors, side->rule, false);

    const int width = batches->system->model->lanes->width;
    for (int first = 0; first < (int)cells->len; first += width) {
        BrioBatch batch = {.side = batches->side_count, .count = MIN(width, (int)cells->len - first)};
        for (int lane = 0; lane < width; lane++)
            batch.cells[lane] = g_array_index(cells, int, first + MIN(lane, batch.count - 1));
        g_array_append_val(batches->batches, batch);
    }
    batches->side_count++;
}

static void equip(const BrioBatches *batches, BrioWorkspace *workspace)
{
    const BrioLanes *lanes = batches->system->model->lanes;
    const int lines = batches->row_count + batches->column_count;
    workspace->local =
        brio_packs_new(lanes, (size_t)(batches->row_count + BRIO_TILE) * (batches->column_count + 1));
    workspace->scratch =
        brio_packs_new(lanes, (size_t)BRIO_DERIVATIVE_KINDS * BRIO_TILE * batches->sides[0].rule->count);
    workspace->values = g_new(int, lines + 1);
    workspace->own = g_new(BrioSlope, lines + 1);
    workspace->spreads = g_new(BrioSpread, lines + 1);
    workspace->columns = g_array_new(FALSE, FALSE, sizeof(int));
    workspace->condensed = g_array_new(FALSE, FALSE, sizeof(BrioSlope));
}

BrioBatches *brio_batches_new(BrioSystem *system, const BrioForm *form)
{
    BrioBatches *batches = g_new0(BrioBatches, 1);
    batches->form = form;
    batches->system = system;
    batches->batches = g_array_new(FALSE, FALSE, sizeof(BrioBatch));
    const int face_count =
        form->integral->part->of_faces ? form->integral->mesh->coarse->cell.shape.face_count : 0;
    for (int face = face_count ? 0 : -1; face < face_count; face++)
        add_side(batches, face);
    if (batches->side_count == 0)
        return batches;

    for (guint b = 0; b < form->tests->len; b++)
        batches->row_count += brio_block_size(batches, &g_array_index(form->tests, BrioBlock, b));
    for (guint b = 0; b < form->trials->len; b++)
        batches->column_count += brio_block_size(batches, &g_array_index(form->trials, BrioBlock, b));
    batches->call_stride = (size_t)batches->sides[0].rule->count * form->calls.nodes->len;
    batches->calls =
        g_new0(brio_tracked, batches->call_stride * batches->batches->len * system->model->lanes->width + 1);
    const int shortest = 1 + LEAST_CHUNK_PACKS / (1 + batches->row_count * batches->column_count);
    batches->chunk_length =
        MAX(shortest, ((int)batches->batches->len + BRIO_MAX_CHUNKS - 1) / BRIO_MAX_CHUNKS);

    const int thread_count = brio_threads_count(system->model->host.workplace->threads);
    batches->workspace_count =
        MIN(thread_count, ((int)batches->batches->len + batches->chunk_length - 1) / batches->chunk_length);
    batches->workspaces = g_new0(BrioWorkspace, batches->workspace_count);
    for (int i = 0; i < batches->workspace_count; i++)
        equip(batches, &batches->workspaces[i]);
    return batches;
}

void brio_batches_free(BrioBatches *batches)
{
    for (BrioWorkspace *workspace = batches->workspaces;
         workspace && workspace < batches->workspaces + batches->workspace_count; workspace++) {
        for (int i = 0; i < 2 * BRIO_MAX_FACES; i++)
            brio_machine_free(workspace->machines[i / 2][i % 2]);
        free(workspace->local);
        free(workspace->scratch);
        g_free(workspace->values);
        g_free(workspace->own);
        g_free(workspace->spreads);
        g_array_unref(workspace->columns);
        g_array_unref(workspace->condensed);
    }
    for (BrioSide *side = batches->sides; side < batches->sides + batches->side_count; side++) {
        brio_sweep_free(side->residual);
        brio_sweep_free(side->jacobian);
        g_ptr_array_unref(side->test_tables);
        g_ptr_array_unref(side->trial_tables);
        brio_rule_free(side->rule);
    }
    g_free(batches->workspaces);
    g_free(batches->targets);
    g_free(batches->calls);
    g_array_unref(batches->batches);
    g_free(batches);
}

/* Returns how many there are. */
static int block_values(const BrioSystem *system, const BrioBlock *block, int cell, int *values)
{
    const BrioSpace *space = system->slices[block->field->index].space;
    const int first = brio_value_index(system, block->field, 0, block->index);
    const int count = space ? space->basis->abi.count : 1;
    const int *nodes = space ? brio_space_nodes(space, cell) : (const int[]){0};
    for (int a = 0; a < count; a++)
        values[a] = first + nodes[a] * block->field->components;
    return count;
}

void brio_batches_row_values(const BrioBatches *batches, int cell, int *values)
{
    for (guint b = 0; b < batches->form->tests->len; b++)
        values +=
            block_values(batches->system, &g_array_index(batches->form->tests, BrioBlock, b), cell, values);
}

bool brio_batches_spread(const BrioBatches *batches, int batch, int lane, BrioWorkspace *workspace)
{
    const BrioForm *form = batches->form;
    const int cell = g_array_index(batches->batches, BrioBatch, batch).cells[lane];
    int line = batches->row_count;
    brio_batches_row_values(batches, cell, workspace->values);
    for (guint b = 0; b < form->trials->len; b++) {
        const BrioBlock *block = &g_array_index(form->trials, BrioBlock, b);
        if (block->field)
            line += block_values(batches->system, block, cell, workspace->values + line);
        for (int q = 0; !block->field && q < brio_block_size(batches, block); q++, line++) {
            const brio_tracked *call =
                brio_batch_calls(batches, batch, lane) + q * form->calls.nodes->len + block->index;
            workspace->values[line] = -1;
            workspace->spreads[line] = brio_gradient_spread(call->gradient);
        }
    }
    bool is_plain = true;
    for (int i = 0; i < line; i++) {
        BrioSpread *spread = &workspace->spreads[i];
        if (workspace->values[i] >= 0)
            *spread = brio_store_spread(&batches->system->store, workspace->values[i], i < batches->row_count,
                                        &workspace->own[i]);
        is_plain &= spread->count == 0 || spread->slopes == &workspace->own[i];
    }
    return is_plain;
}

/* For each chunk, the earlier chunks that add to a value or to an equation that it adds to. */
static void find_conflicts(const BrioBatches *batches, guint64 *conflicts)
{
    const BrioStore *store = &batches->system->store;
    g_autofree guint64 *users = g_new0(guint64, store->count);
    int *values = batches->workspaces[0].values;
    for (guint index = 0; index < batches->batches->len; index++) {
        const BrioBatch *batch = &g_array_index(batches->batches, BrioBatch, index);
        const guint chunk = index / batches->chunk_length;
        for (int lane = 0; lane < batch->count; lane++) {
            brio_batches_row_values(batches, batch->cells[lane], values);
            for (int row = 0; row < batches->row_count; row++) {
                const BrioDependent *dependent = brio_store_dependent(store, values[row]);
                const BrioSpread spread = brio_gradient_spread(dependent ? dependent->rows : NULL);
                for (int i = -1; i < spread.count; i++) {
                    guint64 *its_users =
                        &users[i < 0 ? values[row] : store->free_values[spread.slopes[i].index]];
                    conflicts[chunk] |= *its_users;
                    *its_users |= G_GUINT64_CONSTANT(1) << chunk;
                }
            }
        }
    }
}

void brio_batches_schedule(BrioBatches *batches)
{
    const int chunk_count =
        batches->side_count ? ((int)batches->batches->len + batches->chunk_length - 1) / batches->chunk_length
                            : 0;
    guint64 conflicts[BRIO_MAX_CHUNKS] = {0};
    if (chunk_count > 1)
        find_conflicts(batches, conflicts);
    batches->round_count = 0;
    for (int chunk = 0; chunk < chunk_count; chunk++) {
        int round = 0;
        while (round < batches->round_count && batches->rounds[round] & conflicts[chunk])
            round++;
        if (round == batches->round_count)
            batches->rounds[batches->round_count++] = 0;
        batches->rounds[round] |= G_GUINT64_CONSTANT(1) << chunk;
    }
}

static void run_chunk(void *data, int index, int worker)
{
    const Round *round = data;
    const int first = round->chunks[index] * round->batches->chunk_length;
    for (int batch = first;
         batch < MIN(first + round->batches->chunk_length, (int)round->batches->batches->len); batch++)
        round->job(round->data, batch, worker);
}

void brio_batches_run(BrioBatches *batches, BrioJob *job, void *data)
{
    Round round = {batches, job, data, {0}};
    for (int r = 0; r < batches->round_count; r++) {
        int count = 0;
        for (int chunk = 0; chunk < BRIO_MAX_CHUNKS; chunk++)
            if (batches->rounds[r] >> chunk & 1)
                round.chunks[count++] = chunk;
        brio_threads_run(batches->system->model->host.workplace->threads, count, run_chunk, &round);
    }
}
