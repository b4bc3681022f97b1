/* Sampling expressions over cells, without gradients: for initial values, quantities, estimates and output.
 */
#pragma once

#include "evaluate/evaluation.h"

/* Takes values[point][root] of the cell that is `index` in the list. */
typedef void BrioCellVisitor(void *data, int index, int cell, const double *values);

/* Evaluates the roots at the same points in each of some cells. */
bool brio_sample(BrioEvaluation *evaluation, const BrioQuadrature *points, const GArray *cells, int count,
                 const BrioNode *roots, BrioCellVisitor *visit, void *data, GError **error);

/* The same into one array, [cell][point][root], which the caller frees. */
double *brio_sample_all(BrioEvaluation *evaluation, const BrioQuadrature *points, const GArray *cells,
                        int count, const BrioNode *roots, GError **error);

/* The same at the nodes of a space, each in the first cell that has it: [node][root]. */
double *brio_sample_nodes(BrioEvaluation *evaluation, const BrioSpace *space, int count,
                          const BrioNode *roots, GError **error);
