/* Gathering rows from the ranks, and sharing them out. */
#include "algebra/whole.h"

#include <string.h>

typedef struct {
    const BrioCommunicator *communicator;
    GPtrArray *arrays;
} Gathering;

void *brio_gather_into(const BrioCommunicator *communicator, void *all, const void *own, size_t size,
                       const int64_t *starts)
{
    const int rank = communicator->rank;
    memcpy((char *)all + starts[rank] * size, own, (starts[rank + 1] - starts[rank]) * size);
    brio_communicator_share(communicator, all, size, starts);
    return all;
}

static void *gather(const Gathering *gathering, const void *own, size_t size, const int64_t *starts)
{
    void *all = g_malloc((starts[gathering->communicator->count] + 1) * size);
    g_ptr_array_add(gathering->arrays, all);
    return brio_gather_into(gathering->communicator, all, own, size, starts);
}

void brio_matrix_gather(const BrioMatrix *matrix, brio_matrix *whole, GPtrArray *arrays,
                        int64_t *entry_starts)
{
    const BrioSparsity *own = matrix->sparsity;
    const int64_t *rows = own->rank_starts;
    const Gathering gathering = {own->communicator, arrays};
    g_ptr_array_set_size(arrays, 0);

    /* Each rank's row starts count from its own first entry. */
    int64_t *starts = gather(&gathering, own->row_starts, sizeof(int64_t), rows);
    const int64_t *ends = gather(&gathering, own->row_starts + 1, sizeof(int64_t), rows);
    int64_t total = 0;
    for (int64_t row = 0; row < whole->order; row++) {
        const int64_t length = ends[row] - starts[row];
        starts[row] = total;
        total += length;
    }
    starts[whole->order] = total;
    g_autofree int64_t *firsts = g_new0(int64_t, whole->rank_count + 1);
    for (int rank = 0; rank <= whole->rank_count; rank++)
        firsts[rank] = starts[rows[rank]];
    if (entry_starts)
        memcpy(entry_starts, firsts, (whole->rank_count + 1) * sizeof(int64_t));

    whole->first_row = whole->communicator = 0;
    whole->row_count = whole->order;
    whole->rank_count = 1;
    whole->row_starts = starts;
    whole->columns = gather(&gathering, own->columns, sizeof(int64_t), firsts);
    whole->entries = gather(&gathering, matrix->entries, sizeof(double), firsts);
    whole->row_blocks = own->row_blocks;
    whole->row_components = own->row_components;
    whole->row_nodes = gather(&gathering, own->row_nodes, sizeof(int64_t), rows);
    whole->row_positions = gather(&gathering, own->row_positions, 3 * sizeof(double), rows);
    whole->row_masses = gather(&gathering, own->row_masses, sizeof(double), rows);
}

BrioSparsity *brio_sparsity_like(const BrioSparsity *model, const brio_sparse *whole)
{
    const int64_t repeats = whole->order / model->abi.order;
    int64_t *rank_starts = g_new(int64_t, model->abi.rank_count + 1);
    for (int rank = 0; rank <= model->abi.rank_count; rank++)
        rank_starts[rank] = repeats * model->rank_starts[rank];
    BrioSparsity *sparsity = brio_sparsity_new(model->communicator, rank_starts, model->abi.block_count);
    memcpy(sparsity->blocks, model->blocks, model->abi.block_count * sizeof(brio_block));
    for (int64_t row = 0; row < whole->order; row++) {
        sparsity->row_blocks[row] = model->row_blocks[row / repeats];
        sparsity->row_components[row] = model->row_components[row / repeats];
    }
    const int64_t *starts = whole->row_starts + sparsity->abi.first_row;
    for (int64_t row = 0; row < sparsity->abi.row_count; row++) {
        sparsity->row_starts[row + 1] = starts[row + 1] - starts[0];
        sparsity->row_nodes[row] = model->row_nodes[row / repeats];
        sparsity->row_masses[row] = model->row_masses[row / repeats];
        memcpy(sparsity->row_positions + 3 * row, model->row_positions + 3 * (row / repeats),
               3 * sizeof(double));
    }
    sparsity->columns = g_new(int64_t, brio_sparsity_entry_count(sparsity) + 1);
    memcpy(sparsity->columns, whole->columns + starts[0],
           brio_sparsity_entry_count(sparsity) * sizeof(int64_t));
    sparsity->abi.columns = sparsity->columns;
    sparsity->abi.dim = model->abi.dim;
    sparsity->abi.block_count = model->abi.block_count;
    sparsity->abi.is_complex = whole->is_complex;
    return sparsity;
}

bool brio_sparsity_matches(const BrioSparsity *sparsity, const brio_sparse *whole)
{
    if (sparsity->abi.order != whole->order || sparsity->abi.is_complex != whole->is_complex)
        return false;
    const int64_t *starts = whole->row_starts + sparsity->abi.first_row;
    bool is_same = true;
    for (int64_t row = 0; row <= sparsity->abi.row_count; row++)
        is_same &= sparsity->row_starts[row] == starts[row] - starts[0];
    double differs = !is_same || memcmp(sparsity->columns, whole->columns + starts[0],
                                        brio_sparsity_entry_count(sparsity) * sizeof(int64_t)) != 0;
    brio_communicator_max(sparsity->communicator, &differs, 1);
    return differs == 0;
}
