/* Ties: linear constraints between the dofs of one field, row . (field - formulas) = 0. */
#pragma once

#include "evaluate/evaluation.h"

typedef struct {
    const BrioField *field;
    const BrioNode *formulas; /* one for each component */
    const GArray *row;        /* of BrioSparseEntry over dofs; its leading weights are about 1 */
    int order;                /* of the derivatives that those leading dofs are */
    double min_pivot;         /* if no free dof has a larger weight, other constraints imply the tie */
    /* NULL; or a pin and its point, where formulas[0] is the value of the row. */
    const BrioCondition *condition;
    const BrioCellPoint *point;
} BrioTie;

/* Constrains the free dof of that order with the largest weight. It replaces no constraint, so ties come
 * after all others. */
bool brio_tie(BrioEvaluation *evaluation, const BrioTie *tie, GError **error);
