/* Sampling expressions over cells, without gradients: for initial values, quantities, estimates and output.
 */
#pragma once

#include "evaluate/evaluation.h"
#include "space/patches.h"

/* Takes values[point][root] of one cell of a patch. They come in their order. */
typedef void BrioCellVisitor(void *data, const BrioPatch *patch, int index, const double *values);

/* Evaluates the roots at all the points of some patches. */
bool brio_sample(BrioEvaluation *evaluation, const GPtrArray *patches, int count, const BrioNode *roots,
                 BrioCellVisitor *visit, void *data, GError **error);

/* The same at the nodes of a space, each in the first cell that has it: [node][root]. */
double *brio_sample_nodes(BrioEvaluation *evaluation, const BrioSpace *space, int count,
                          const BrioNode *roots, GError **error);
