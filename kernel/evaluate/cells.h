/* Expressions at the same points of many cells, a cell to a SIMD lane. */
#pragma once

#include "evaluate/point.h"

/* The calls among the inputs of some expressions. Those are evaluated point by point beforehand. Whoever
 * makes it frees `nodes`. */
typedef struct {
    GPtrArray *nodes;
    BrioPointEvaluator *evaluator; /* NULL if there are none */
} BrioCalls;

BrioCalls brio_calls_under(BrioEvaluators *evaluators, int count, const BrioNode *roots);

/* Stores results[point][call] for one cell. */
void brio_calls_evaluate(const BrioCalls *calls, BrioEvaluation *evaluation, int cell,
                         const BrioQuadrature *quadrature, brio_tracked *results);

/* A program, with the tables of shape functions that its inputs need at some points. It owns the tables. */
typedef struct BrioCellEvaluator BrioCellEvaluator;

BrioCellEvaluator *brio_cell_evaluator_new(const BrioLanes *lanes, const BrioProgram *program,
                                           const BrioQuadrature *quadrature, const BrioCalls *calls);
void brio_cell_evaluator_free(BrioCellEvaluator *evaluator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioCellEvaluator, brio_cell_evaluator_free)

/* A machine of the right size. Its registers are [point][lane]. */
BrioMachine *brio_cell_evaluator_machine(const BrioCellEvaluator *evaluator);

/* Runs the program on one cell for each lane, whose calls' results are at calls[lane]. It takes the dofs
 * as they stand. Any thread. */
void brio_cells_evaluate(const BrioCellEvaluator *evaluator, const BrioEvaluation *evaluation,
                         BrioMachine *machine, const int *cells, const brio_tracked *const *calls);
