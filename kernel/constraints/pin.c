/* Pinning a dof to a formula. */
#include "constraints/pin.h"

#include "evaluate/point.h"
#include "model/symbols.h"
#include "model/values.h"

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

/* u_a = L_a(f) / T_aa, where L_a takes the node's dof on the reference cell. */
bool brio_pin_node(BrioEvaluation *evaluation, BrioConstraint constraint, int a, const BrioNode *formulas,
                   int component, const BrioSparseEntry *masters, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, constraint.field);
    const BrioBasis *basis = brio_space_basis(space, constraint.point.cell);
    BrioNode formula =
        brio_dof_formula(evaluation->model, constraint.field, basis, a, component, formulas, error);
    if (!formula)
        return false;
    constraint.scale = 1;
    constraint.transform = space->transform;
    constraint.a = a;
    brio_pin(evaluation, constraint, formula, masters);
    return true;
}

bool brio_is_across(const BrioElement *element, int a, int face)
{
    const BrioBasis *basis = element->bases[0];
    for (int k = 0; element->has_derivatives && face >= 0 && k < 3; k++)
        if (basis->abi.nodes[a].derivative[k] && basis->cell->face_normals[face][k] != 0)
            return true;
    return false;
}
