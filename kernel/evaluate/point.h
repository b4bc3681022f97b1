/* Expressions at one point, with their gradients by the unknowns. Failures stick to the tape. */
#pragma once

#include "evaluate/evaluation.h"

/* A program for some roots, one for their derivatives, and the registers of both. */
typedef struct BrioPointEvaluator BrioPointEvaluator;

BrioEvaluators *brio_evaluators_new(const BrioModel *model);
void brio_evaluators_free(BrioEvaluators *evaluators);

/* It belongs to the evaluators, which make each only once. */
BrioPointEvaluator *brio_point_evaluator_for(BrioEvaluators *evaluators, int count, const BrioNode *roots);

/* `point` may be NULL if the roots use none, and `arguments` likewise. */
void brio_point_evaluate(BrioPointEvaluator *evaluator, BrioEvaluation *evaluation,
                         const BrioCellPoint *point, const brio_tracked *arguments, brio_tracked *results);

/* One root, for when it is not worth keeping the evaluator at hand. */
brio_tracked brio_evaluate_at(BrioEvaluation *evaluation, BrioNode root, const BrioCellPoint *point);

/* What the symbol of a field's leaf stands for. */
brio_tracked brio_read_field(BrioEvaluation *evaluation, const BrioSymbol *symbol,
                             const BrioCellPoint *point);
