/* Constraints that make a dof follow a formula. */
#pragma once

#include "evaluate/evaluation.h"

/* A weight below this is rounding, and makes no master. */
#define BRIO_NEGLIGIBLE_WEIGHT 1e-9

/* The constraint function of a pin. Its data is the formula's BrioPointEvaluator. */
brio_tracked brio_follow_formula(BrioTape *tape, const BrioConstraint *constraint);

/* Adds the constraint, with the formula as its function. */
void brio_pin(BrioEvaluation *evaluation, BrioConstraint constraint, BrioNode formula,
              const BrioSparseEntry *masters);

/* The same for the dof of a cell's node `a`, which may be a derivative or a component of a vector. */
bool brio_pin_node(BrioEvaluation *evaluation, BrioConstraint constraint, int a, const BrioNode *formulas,
                   int component, const BrioSparseEntry *masters, GError **error);

/* Whether node `a` is a derivative across the face. */
bool brio_is_across(const BrioElement *element, int a, int face);

/* 1 / T_aa, which follows the parameters that shape the mesh. */
static inline double brio_pin_factor(const BrioConstraint *constraint)
{
    return 1 / brio_transform_scale(constraint->transform, constraint->point.cell, constraint->a);
}
