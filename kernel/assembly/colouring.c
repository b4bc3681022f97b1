/* Greedy colouring of chunks, and running them. */
#include "assembly/colouring.h"

typedef struct {
    const BrioBatches *batches;
    BrioJob *job;
    void *data;
    int chunks[BRIO_MAX_CHUNKS];
} Colour;

/* Notes that a chunk adds to a dof's residual. Returns the chunks that did so before. */
static guint64 use(guint64 *users, int chunk)
{
    const guint64 earlier = *users;
    *users |= G_GUINT64_CONSTANT(1) << chunk;
    return earlier;
}

/* For each chunk, the earlier chunks that add to a dof or to a row that it adds to. */
static void find_conflicts(const BrioBatches *batches, const BrioState *state, guint64 *conflicts)
{
    const BrioLayout *layout = batches->layout;
    g_autofree guint64 *users = g_new0(guint64, layout->dof_count);
    int *dofs = batches->workspaces[0].dofs;
    for (int index = 0; index < batches->count; index++) {
        const int chunk = index / batches->chunk_length;
        for (int lane = 0; lane < batches->items[index].cells.count; lane++) {
            brio_batches_row_dofs(batches, batches->items[index].cells.first + lane, dofs);
            for (int row = 0; row < batches->row_count; row++) {
                const int constraint = brio_layout_constraint_index(layout, dofs[row]);
                const BrioGradient *rows = constraint >= 0 ? state->constrained[constraint].rows : NULL;
                conflicts[chunk] |= use(&users[dofs[row]], chunk);
                for (int i = 0; rows && i < rows->count; i++)
                    conflicts[chunk] |= use(&users[layout->free_dofs[rows->entries[i].index]], chunk);
            }
        }
    }
}

void brio_batches_colour(BrioBatches *batches, const BrioState *state)
{
    guint64 conflicts[BRIO_MAX_CHUNKS] = {0};
    if (batches->chunk_count > 1)
        find_conflicts(batches, state, conflicts);
    batches->colour_count = 0;
    for (int chunk = 0; chunk < batches->chunk_count; chunk++) {
        int colour = 0;
        while (colour < batches->colour_count && batches->colours[colour] & conflicts[chunk])
            colour++;
        if (colour == batches->colour_count)
            batches->colours[batches->colour_count++] = 0;
        batches->colours[colour] |= G_GUINT64_CONSTANT(1) << chunk;
    }
}

static void run_chunk(void *data, int index, int worker)
{
    const Colour *colour = data;
    const int first = colour->chunks[index] * colour->batches->chunk_length;
    for (int batch = first; batch < MIN(first + colour->batches->chunk_length, colour->batches->count);
         batch++)
        colour->job(colour->data, batch, worker);
}

void brio_batches_run(const BrioBatches *batches, BrioJob *job, void *data)
{
    Colour colour = {batches, job, data, {0}};
    for (int c = 0; c < batches->colour_count; c++) {
        int count = 0;
        for (int chunk = 0; chunk < batches->chunk_count; chunk++)
            if (batches->colours[c] & G_GUINT64_CONSTANT(1) << chunk)
                colour.chunks[count++] = chunk;
        brio_threads_run(batches->layout->model->context->threads, count, run_chunk, &colour);
    }
}
