/* Sparse matrices: their memory, adding to a row, and the product with a vector. */
#include "algebra/matrix.h"

#include <math.h>
#include <string.h>

BrioSparsity *brio_sparsity_new(const BrioCommunicator *communicator, int64_t *rank_starts, int most_blocks)
{
    const int64_t order = rank_starts[communicator->count];
    const int64_t first = rank_starts[communicator->rank];
    const int64_t count = rank_starts[communicator->rank + 1] - first;
    BrioSparsity *sparsity = g_rc_box_new(BrioSparsity);
    *sparsity = (BrioSparsity){.communicator = communicator,
                               .rank_starts = rank_starts,
                               .row_starts = g_new0(int64_t, count + 1),
                               .blocks = g_new0(brio_block, most_blocks + 1),
                               .row_blocks = g_new(int, order + 1),
                               .row_components = g_new(int, order + 1),
                               .row_nodes = g_new(int64_t, count + 1),
                               .row_positions = g_new(double, 3 * count + 1),
                               .row_masses = g_new(double, count + 1)};
    sparsity->abi = (brio_matrix){.size = sizeof(brio_matrix),
                                  .order = order,
                                  .first_row = first,
                                  .row_count = count,
                                  .row_starts = sparsity->row_starts,
                                  .rank_count = communicator->count,
                                  .communicator = communicator->handle,
                                  .blocks = sparsity->blocks,
                                  .row_blocks = sparsity->row_blocks + first,
                                  .row_components = sparsity->row_components + first,
                                  .row_nodes = sparsity->row_nodes,
                                  .row_positions = sparsity->row_positions,
                                  .row_masses = sparsity->row_masses};
    return sparsity;
}

static void clear_sparsity(gpointer data)
{
    BrioSparsity *sparsity = data;
    g_free(sparsity->rank_starts);
    g_free(sparsity->row_starts);
    g_free(sparsity->columns);
    g_free(sparsity->blocks);
    g_free(sparsity->row_blocks);
    g_free(sparsity->row_components);
    g_free(sparsity->row_pieces);
    g_free(sparsity->row_nodes);
    g_free(sparsity->row_positions);
    g_free(sparsity->row_masses);
}

void brio_sparsity_unref(BrioSparsity *sparsity)
{
    g_rc_box_release_full(sparsity, clear_sparsity);
}

bool brio_sparsity_refuse_size(size_t count, GError **error)
{
    g_set_error(error, BRIO_ERROR, BRIO_ERROR_FINAL,
                "out of memory for a matrix of %.2g entries. Use a coarser mesh, or more ranks.",
                (double)count);
    return false;
}

BrioMatrix *brio_matrix_new(BrioSparsity *sparsity, GError **error)
{
    const size_t count = brio_sparsity_entry_count(sparsity);
    double *entries = g_try_new(double, count + 1);
    if (!entries) {
        brio_sparsity_refuse_size(count, error);
        return NULL;
    }
    BrioMatrix *matrix = g_rc_box_new(BrioMatrix);
    *matrix = (BrioMatrix){.sparsity = g_rc_box_acquire(sparsity),
                           .entries = memset(entries, 0, count * sizeof(double))};
    return matrix;
}

BrioMatrix *brio_matrix_unassembled(BrioSparsity *sparsity, const brio_cell_jacobian *cells)
{
    BrioMatrix matrix = {.sparsity = g_rc_box_acquire(sparsity),
                         .entries = g_new0(double, sparsity->abi.order + 1),
                         .cells = cells};
    return g_rc_box_dup(sizeof matrix, &matrix);
}

static void clear_matrix(gpointer data)
{
    BrioMatrix *matrix = data;
    brio_sparsity_unref(matrix->sparsity);
    g_free(matrix->entries);
}

void brio_matrix_unref(BrioMatrix *matrix)
{
    g_rc_box_release_full(matrix, clear_matrix);
}

void brio_matrix_add_row(BrioMatrix *matrix, int row, double weight, BrioExpansion added)
{
    const BrioSparsity *sparsity = matrix->sparsity;
    const int64_t local = row - sparsity->abi.first_row;
    if (local < 0 || local >= sparsity->abi.row_count)
        return;
    const int64_t *columns = sparsity->columns;
    const int64_t end = sparsity->row_starts[local + 1];
    int64_t at = sparsity->row_starts[local];
    for (int i = 0; i < added.count; i++) {
        /* Long strides first, since a global unknown's row is as long as the matrix. */
        for (int64_t stride = 1024; stride > 4; stride /= 8)
            while (at + stride < end && columns[at + stride] <= added.entries[i].index)
                at += stride;
        while (columns[at] < added.entries[i].index)
            at++;
        matrix->entries[at] += weight * added.entries[i].weight;
    }
}

void brio_matrix_multiply(const BrioMatrix *matrix, const BrioVector *x, const BrioVector *y,
                          BrioVector *product, BrioVector *bound)
{
    const BrioSparsity *sparsity = matrix->sparsity;
    const double *xs = brio_vector_entries(x);
    const double *ys = brio_vector_entries(y);
    double *products = brio_vector_entries(product);
    double *bounds = brio_vector_entries(bound);
    if (matrix->cells) {
        matrix->multiply(matrix->solver, xs, products);
        for (int64_t row = 0; row < sparsity->abi.order; row++)
            bounds[row] = BRIO_ROW_PER_DIAGONAL * fabs(matrix->entries[row] * ys[row]);
        return;
    }
    for (int64_t row = 0; row < sparsity->abi.row_count; row++) {
        double sum = 0;
        double moduli = 0;
        for (int64_t at = sparsity->row_starts[row]; at < sparsity->row_starts[row + 1]; at++) {
            sum += matrix->entries[at] * xs[sparsity->columns[at]];
            moduli += fabs(matrix->entries[at] * ys[sparsity->columns[at]]);
        }
        products[sparsity->abi.first_row + row] = sum;
        bounds[sparsity->abi.first_row + row] = moduli;
    }
    brio_communicator_share(sparsity->communicator, products, sizeof(double), sparsity->rank_starts);
    brio_communicator_share(sparsity->communicator, bounds, sizeof(double), sparsity->rank_starts);
}
