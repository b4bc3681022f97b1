/* Expressions at the same points of many cells, a cell to a SIMD lane. */
#ifndef BRIO_SYSTEM_SWEEP_H
#define BRIO_SYSTEM_SWEEP_H

#include "formula/program.h"
#include "system/system.h"

/* The calls among the inputs of some expressions. Those are evaluated point by point beforehand. */
typedef struct {
    GPtrArray *nodes;
    struct BrioProbe *probe;
} BrioCalls;

BrioCalls brio_calls_under(BrioModel *model, int count, const BrioNode *roots);

/* Stores results[point][call] for one cell. */
void brio_calls_evaluate(const BrioCalls *calls, BrioSystem *system, int cell, const BrioRule *rule,
                         brio_tracked *results);

/* A program with the tables of shape functions that its inputs need at the points of a rule. */
typedef struct BrioSweep BrioSweep;

/* Its fields must have been laid out. The rule outlives it. */
BrioSweep *brio_sweep_new(const BrioSystem *system, const BrioProgram *program, const BrioRule *rule,
                          const BrioCalls *calls);
void brio_sweep_free(BrioSweep *sweep);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSweep, brio_sweep_free)

/* A machine of the right size for the sweep. Its arrays are [point][lane]. */
BrioMachine *brio_sweep_machine(const BrioSweep *sweep);

/* Runs the program on one cell for each lane, whose calls' results are at calls[lane]. Any thread. */
void brio_sweep_run(const BrioSweep *sweep, BrioMachine *machine, const int *cells,
                    const brio_tracked *const *calls);

/* Takes values[point][root] of the cell that is `index` in the list. */
typedef void BrioVisitor(void *data, int index, int cell, const double *values);

/* Evaluates expressions, without gradients, at the points of a rule in each of some cells. */
bool brio_sample(BrioSystem *system, const BrioRule *rule, const GArray *cells, int count,
                 const BrioNode *roots, BrioVisitor *visit, void *data, GError **error);

/* The same into one array, [cell][point][root], which the caller frees. */
double *brio_sample_all(BrioSystem *system, const BrioRule *rule, const GArray *cells, int count,
                        const BrioNode *roots, GError **error);

/* The same at the nodes of a space, each in the first cell that has it: [node][root]. */
double *brio_sample_nodes(BrioSystem *system, const BrioMesh *mesh, const BrioSpace *space, int count,
                          const BrioNode *roots, GError **error);

#endif
