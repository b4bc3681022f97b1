/* Sparse matrices in compressed rows, of which each rank has one run. Any number may share one sparsity.
 *
 *     rank_starts   | 0 ...    | first_row ...       | ... order |    the rows of each rank
 *     row_starts               | 0 | 4 | 9 | ...     |                for this rank's rows
 *     columns, entries         | . . . . | . . . . . | ...            ascending in each row
 */
#pragma once

#include "algebra/vector.h"
#include "base/communicator.h"
#include "plugin/arena.h"

#include <brio/matrix-free.h>

/* Where the entries are, and what the rows stand for. It owns its arrays, and counts references. */
typedef struct {
    brio_matrix abi; /* as a solver sees it, without entries */
    const BrioCommunicator *communicator;
    int64_t *rank_starts;
    int64_t *row_starts;
    int64_t *columns;
    int64_t longest_row;

    /* The hints of <brio/solver.h>. A block is a field. */
    brio_block *blocks;
    int *row_blocks; /* these two for the rows of all ranks */
    int *row_components;
    int64_t *row_nodes; /* these three for this rank's */
    double *row_positions;
    double *row_masses;

    /* NULL unless a field lives on several pieces of a mesh. Then a label for each row of all ranks: from 1,
     * for each piece and each component of such a field; else 0. */
    int *row_pieces;
    int piece_count;
} BrioSparsity;

/* Takes `rank_starts`. The caller fills in the rows and the hints, for which there is memory. */
BrioSparsity *brio_sparsity_new(const BrioCommunicator *communicator, int64_t *rank_starts, int most_blocks);
void brio_sparsity_unref(BrioSparsity *sparsity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSparsity, brio_sparsity_unref)

/* Fails for want of memory for so many entries. */
bool brio_sparsity_refuse_size(size_t count, GError **error);

/* It owns its entries and a reference to its sparsity, and counts references. */
typedef struct {
    BrioSparsity *sparsity;
    double *entries;
    bool is_symmetric; /* to rounding; false until it has been inspected */

    /* NULL, or it is not assembled: its entries are only its diagonal, and a solver multiplies by it. */
    const brio_cell_jacobian *cells;
    void (*multiply)(void *solver, const double *x, double *product);
    void *solver;
} BrioMatrix;

/* The sum of the moduli in a row of an unassembled matrix is taken to be this many times the diagonal's. */
enum { BRIO_ROW_PER_DIAGONAL = 2 };

BrioMatrix *brio_matrix_new(BrioSparsity *sparsity, GError **error);
BrioMatrix *brio_matrix_unassembled(BrioSparsity *sparsity, const brio_cell_jacobian *cells);
void brio_matrix_unref(BrioMatrix *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioMatrix, brio_matrix_unref)

static inline int64_t brio_sparsity_entry_count(const BrioSparsity *sparsity)
{
    return sparsity->row_starts[sparsity->abi.row_count];
}

/* Adds weight x `added` to one row, if this rank has it. */
void brio_matrix_add_row(BrioMatrix *matrix, int row, double weight, BrioExpansion added);

/* product = A x, and in the same pass bound = |A| |y|; both may have entries past the matrix's order. */
void brio_matrix_multiply(const BrioMatrix *matrix, const BrioVector *x, const BrioVector *y,
                          BrioVector *product, BrioVector *bound);
