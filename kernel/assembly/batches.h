/* The cells of one form and one patch in batches, a cell to a SIMD lane, and where the entries of their
 * matrices go.
 *
 *     a cell's matrix   rows: the test blocks in turn; columns: the trial blocks; each block node by node
 *     lines             | its rows | its columns |
 */
#pragma once

#include "algebra/cliques.h"
#include "assembly/form.h"

enum { BRIO_MAX_CHUNKS = 64 };

typedef struct {
    BrioCellRun cells;

    /* A plain cell's dofs are all free or fixed, so its matrix goes straight into the Jacobian. */
    guint8 plain; /* a bit for each such lane */
    guint8 mine;  /* and for each lane that has rows on this rank */
    guint32 first_entry;
    guint32 *scatter_map; /* [row][column][lane]: the plain cells' entries, from the first; may be NULL */
} BrioBatch;

/* What one thread needs for one form. */
typedef struct {
    BrioMachine *machines[2]; /* as the evaluators */
    double *local;            /* packs: the cells' residuals, or their matrices */
    double *scratch;
    int *dofs; /* these three for each line */
    BrioSparseEntry *own;
    BrioExpansion *expansions;
    GArray *condensed; /* the unknowns that a constrained cell's columns follow, with one row's entries */
    GArray *positions; /* in that, of each entry of each column's expansion */

    int faulty_batch; /* the first with a fault, or G_MAXINT */
    BrioCellPoint fault;
    bool is_inverted;
} BrioWorkspace;

/* It borrows the form, the patch and the layout, and owns the rest. */
typedef struct {
    const BrioForm *form;
    const BrioPatch *patch;
    const BrioLayout *layout;
    const BrioLanes *lanes;
    int row_count; /* of a cell's matrix */
    int column_count;
    int point_count;
    BrioCellEvaluator *evaluators[2]; /* of the residual, and of the Jacobian */
    GPtrArray *test_tables;           /* for each factor; they carry the quadrature's weights */
    GPtrArray *trial_tables;
    int count;
    BrioBatch *items;
    guint32 *scatter_maps;

    size_t call_stride;
    brio_tracked *calls; /* [batch][lane][point][call] */
    bool has_calls;      /* they have been evaluated since a parameter last changed */

    int chunk_length; /* see colouring.h */
    int chunk_count;
    int colour_count;
    guint64 colours[BRIO_MAX_CHUNKS]; /* a bit for each of its chunks */

    int workspace_count;
    BrioWorkspace *workspaces;
} BrioBatches;

BrioBatches *brio_batches_new(const BrioForm *form, const BrioPatch *patch, const BrioLayout *layout);
void brio_batches_free(BrioBatches *batches);

/* How many rows or columns a block has in a cell's matrix. */
int brio_block_size(const BrioBatches *batches, const BrioBlock *block);

static inline brio_tracked *brio_batch_calls(const BrioBatches *batches, int batch, int lane)
{
    const int last = batches->items[batch].cells.count - 1;
    return batches->calls + ((size_t)batch * batches->lanes->width + MIN(lane, last)) * batches->call_stride;
}

/* Runs one of its evaluators on a batch. */
void brio_batch_evaluate(const BrioBatches *batches, const BrioCellEvaluator *evaluator,
                         const BrioEvaluation *evaluation, int batch, BrioMachine *machine);

/* The dof of each row of the matrix of the patch's cell with this index. */
void brio_batches_row_dofs(const BrioBatches *batches, int index, int *dofs);

/* Stores the unknowns of each of a cell's lines in the workspace's `expansions`. Returns whether the cell
 * is plain. */
bool brio_batches_expand(const BrioBatches *batches, const BrioState *state, int batch, int lane,
                         BrioWorkspace *workspace);
