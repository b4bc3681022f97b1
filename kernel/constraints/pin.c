/* Pinning a dof to a formula. */
#include "constraints/pin.h"

#include "evaluate/point.h"
#include "model/symbols.h"

brio_tracked brio_follow_formula(BrioTape *tape, const BrioConstraint *constraint)
{
    brio_tracked result = {0};
    brio_point_evaluate(constraint->data, (BrioEvaluation *)tape, &constraint->point, NULL, &result);
    if (!constraint->transform)
        return result;
    return brio_tracked_add(&tape->abi, brio_constant(0), brio_pin_factor(constraint), result);
}

void brio_pin(BrioEvaluation *evaluation, BrioConstraint constraint, BrioNode formula,
              const BrioSparseEntry *masters)
{
    constraint.function = brio_follow_formula;
    constraint.data = brio_point_evaluator_for(evaluation->evaluators, 1, &formula);
    constraint.formula = formula;
    constraint.changes = formula->traits & BRIO_USES_CHANGING;
    brio_layout_constrain(evaluation->layout, constraint, masters);
}

/* u_a = (D_a f) / T_aa, where D_a is the node's derivative by local coordinates. */
bool brio_pin_node(BrioEvaluation *evaluation, BrioConstraint constraint, int a, BrioNode formula,
                   const BrioSparseEntry *masters, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, constraint.field);
    formula = brio_local_derivative(evaluation->model, formula, space->basis->abi.nodes[a].derivative, error);
    if (!formula)
        return false;
    constraint.scale = 1;
    constraint.transform = space->transform;
    constraint.a = a;
    brio_pin(evaluation, constraint, formula, masters);
    return true;
}

bool brio_is_across(const BrioBasis *basis, int a, int face)
{
    for (int k = 0; face >= 0 && k < 3; k++)
        if (basis->abi.nodes[a].derivative[k] && basis->cell->face_normals[face][k] != 0)
            return true;
    return false;
}
