/* The inside of an assembly: each integral's cells in batches, and where their entries go. */
#ifndef BRIO_SYSTEM_BATCHES_H
#define BRIO_SYSTEM_BATCHES_H

#include "system/assembly.h"

#define BRIO_NO_ENTRY G_MAXUINT32
enum { BRIO_MAX_CHUNKS = 64 };

/* All that is the same for the cells, or for one face of the cells. */
typedef struct {
    BrioRule *rule;
    BrioSweep *residual;
    BrioSweep *jacobian;
    GPtrArray *test_tables; /* for each factor; they carry the rule's weights */
    GPtrArray *trial_tables;
} BrioSide;

/* One cell to a lane. Lanes past `count` repeat the last cell. */
typedef struct {
    int side;
    int count;
    int cells[BRIO_MAX_LANES];

    /* A plain cell's values are all free or fixed, so its matrix goes straight into the Jacobian. */
    guint8 plain; /* a bit for each such lane */
    guint8 mine;  /* and for each lane that has rows on this rank */
    guint32 first_entry;
    guint32 *targets; /* [row][column][lane]: the plain ones' entries, from the first; NULL if none is */
} BrioBatch;

/* What one thread needs for one integral. */
typedef struct {
    BrioMachine *machines[BRIO_MAX_FACES][2];
    double *local; /* packs: a cell's residual, or its matrix */
    double *scratch;
    int *values;
    BrioSlope *own;
    BrioSpread *spreads;
    GArray *columns;
    GArray *condensed;

    int faulty_batch; /* the first with a fault, or G_MAXINT */
    BrioPlace fault;
    bool is_inverted;
} BrioWorkspace;

typedef struct {
    const BrioForm *form;
    BrioSystem *system;
    int row_count; /* of a cell's matrix */
    int column_count;
    int side_count;
    BrioSide sides[BRIO_MAX_FACES];
    GArray *batches;
    size_t call_stride;
    brio_tracked *calls; /* [batch][lane][point][call] */
    int calls_shape;     /* the system's shape_count when they were evaluated, plus 1 */

    /* Runs of batches, in rounds whose members share no row and so can be assembled at once. The
     * order of each sum is then the same for any number of threads. */
    int chunk_length;
    int round_count;
    guint64 rounds[BRIO_MAX_CHUNKS];

    guint32 *targets;
    int workspace_count;
    BrioWorkspace *workspaces;
} BrioBatches;

/* A residual that is added to a value's directly. */
typedef struct {
    int value;
    brio_tracked residual;
} BrioNodalRow;

struct BrioAssembly {
    GPtrArray *integrals; /* of BrioBatches */
    GArray *nodal_rows;
    double *residuals; /* of each value */
    bool has_residuals;
    guint64 structure;         /* a hash of which unknowns each dependent has, after the last update */
    guint64 scheduled;         /* and when the rounds were made, */
    guint64 pattern_structure; /* and the pattern */
    BrioMatrix matrix;
};

BrioBatches *brio_batches_new(BrioSystem *system, const BrioForm *form);
void brio_batches_free(BrioBatches *batches);

/* How many rows or columns a block has in a cell's matrix. */
int brio_block_size(const BrioBatches *batches, const BrioBlock *block);

static inline const brio_tracked *brio_batch_calls(const BrioBatches *batches, int batch, int lane)
{
    const int last = g_array_index(batches->batches, BrioBatch, batch).count - 1;
    return batches->calls +
           ((size_t)batch * batches->system->model->lanes->width + MIN(lane, last)) * batches->call_stride;
}

/* The value of each row of a cell's matrix. */
void brio_batches_row_values(const BrioBatches *batches, int cell, int *values);

/* The equations of each row and then of each column, into the workspace's `spreads`. Returns whether
 * the cell is plain. */
bool brio_batches_spread(const BrioBatches *batches, int batch, int lane, BrioWorkspace *workspace);

void brio_batches_schedule(BrioBatches *batches);

/* Calls job(data, batch, worker) for every batch, round by round. */
void brio_batches_run(BrioBatches *batches, BrioJob *job, void *data);

/* cells.c: one batch's share of the sums. Any thread. */
void brio_batch_add_residual(const BrioBatches *batches, int batch, BrioWorkspace *workspace,
                             double *residuals);
void brio_batch_add_jacobian(const BrioBatches *batches, int batch, BrioWorkspace *workspace,
                             BrioMatrix *matrix);

/* Adds weight x slopes to one row, if this rank has it. The slopes ascend. */
void brio_matrix_add_row(BrioMatrix *matrix, int row, double weight, int count, const BrioSlope *slopes);

/* pattern.c, targets.c, hints.c */
void brio_batches_share_targets(BrioBatches *batches);
bool brio_assembly_make_pattern(BrioAssembly *assembly, BrioSystem *system, GError **error);
bool brio_matrix_make_hints(BrioMatrix *matrix, BrioSystem *system, GError **error);
void brio_matrix_clear(BrioMatrix *matrix);

#endif
