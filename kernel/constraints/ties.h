/* Ties: linear constraints between the dofs of one field, row . (field - formulas) = 0. */
#pragma once

#include "evaluate/evaluation.h"

typedef struct {
    const BrioField *field;
    const BrioNode *formulas; /* one for each component */
    const GArray *row;        /* of BrioSparseEntry over dofs; its leading weights are about 1 */
    int order;                /* of the derivatives that those leading dofs are */
    double min_pivot;         /* if no free dof has a larger weight, other constraints imply the tie */
} BrioTie;

/* Constrains the free dof of that order with the largest weight. It replaces no constraint, so ties come
 * after all others. */
bool brio_tie(BrioEvaluation *evaluation, const BrioTie *tie, GError **error);
