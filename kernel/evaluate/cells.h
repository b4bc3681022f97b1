/* Expressions at the same points of many cells, a cell to a SIMD lane. */
#pragma once

#include "evaluate/point.h"
#include "space/patches.h"

/* The calls among the inputs of some expressions. Those are evaluated point by point beforehand. Whoever
 * makes it frees `nodes`. */
typedef struct {
    GPtrArray *nodes;
    BrioPointEvaluator *evaluator; /* NULL if there are none */
} BrioCalls;

BrioCalls brio_calls_under(BrioEvaluators *evaluators, int count, const BrioNode *roots);

/* Stores results[point][call] for one cell of a patch. */
void brio_calls_evaluate(const BrioCalls *calls, BrioEvaluation *evaluation, const BrioPatch *patch,
                         int index, brio_tracked *results);

/* Some cells of a patch in a row, one for each lane. Lanes past `count` repeat the last. */
typedef struct {
    int first;
    int count;
} BrioCellRun;

static inline int brio_run_cell(const BrioPatch *patch, BrioCellRun run, int side, int lane)
{
    return brio_patch_cell(patch, side, run.first + MIN(lane, run.count - 1));
}

/* The table of a leaf's shape functions at the points of its side. */
double *brio_leaf_tabulate(const BrioSymbol *symbol, const BrioPatch *patch, bool weighted);

/* A program, with the tables of shape functions that its inputs need at the points of a patch. It owns the
 * tables. */
typedef struct BrioCellEvaluator BrioCellEvaluator;

BrioCellEvaluator *brio_cell_evaluator_new(const BrioLanes *lanes, const BrioProgram *program,
                                           const BrioPatch *patch, const BrioCalls *calls);
void brio_cell_evaluator_free(BrioCellEvaluator *evaluator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioCellEvaluator, brio_cell_evaluator_free)

/* A machine of the right size. Its registers are [point][lane]. */
BrioMachine *brio_cell_evaluator_machine(const BrioCellEvaluator *evaluator);

/* Runs the program on one cell for each lane, whose calls' results are at calls[lane]. It takes the dofs
 * as they stand. Any thread. */
void brio_cells_evaluate(const BrioCellEvaluator *evaluator, const BrioEvaluation *evaluation,
                         BrioMachine *machine, BrioCellRun cells, const brio_tracked *const *calls);
