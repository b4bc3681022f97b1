/* Imposing a tie by eliminating one of its dofs. */
#include "constraints/ties.h"

#include "constraints/pin.h"
#include "evaluate/point.h"
#include "model/symbols.h"
#include "state/nodes.h"

/* A tie's right-hand side: the sum of scale x function over the constraints in its data. */
static brio_tracked sum_parts(BrioTape *tape, const BrioConstraint *constraint)
{
    const GArray *parts = constraint->data;
    brio_tracked sum = brio_constant(0);
    for (guint i = 0; i < parts->len; i++) {
        const BrioConstraint *part = &g_array_index(parts, BrioConstraint, i);
        sum = brio_tracked_add(&tape->abi, sum, part->scale, part->function(tape, part));
    }
    return sum;
}

/* Adds to the right-hand side what the term would be if the field were the formulas. */
static bool add_target(BrioEvaluation *evaluation, const BrioTie *tie, BrioSparseEntry term, GArray *parts,
                       GError **error)
{
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, tie->field);
    const int node = (term.index - slice->first) / tie->field->components;
    const int component = (term.index - slice->first) % tie->field->components;
    const int a = slice->space->owner_nodes[node];
    BrioNode formula =
        brio_local_derivative(evaluation->model, tie->formulas[component],
                              brio_space_owner(slice->space, node)->abi.nodes[a].derivative, error);
    if (!formula || formula == evaluation->model->pool->zero)
        return formula != NULL;
    const BrioCellPoint point = brio_space_node_point(slice->space, node);
    const BrioConstraint part = {.function = brio_follow_formula,
                                 .data = brio_point_evaluator_for(evaluation->evaluators, 1, &formula),
                                 .scale = term.weight,
                                 .point = point,
                                 .transform = slice->space->transform,
                                 .a = a};
    g_array_append_val(parts, part);
    return true;
}

/* Adds a term to the row through dofs that have no masters, so that no cycle can form. The functions of the
 * dofs in between go to the right-hand side. A dof whose weights vary stays as it is. */
static void expand(const BrioLayout *layout, BrioSparseEntry term, GArray *row, GArray *parts)
{
    const BrioConstraint *constraint = brio_layout_constraint(layout, term.index);
    if (!constraint || !constraint->master_count || constraint->weights) {
        brio_add_unhung(layout, term.index, term.weight, row);
        return;
    }
    BrioConstraint part = *constraint;
    part.scale *= -term.weight;
    if (part.function)
        g_array_append_val(parts, part);
    const BrioSparseEntry *masters = brio_layout_masters(layout, constraint);
    for (int m = 0; m < constraint->master_count; m++)
        expand(layout, (BrioSparseEntry){masters[m].index, term.weight * masters[m].weight}, row, parts);
}

/* Its index is -1 if there is none. */
static BrioSparseEntry choose_pivot(const BrioLayout *layout, const BrioTie *tie, const GArray *row)
{
    const BrioSlice *slice = brio_layout_slice(layout, tie->field);
    BrioSparseEntry pivot = {-1, tie->min_pivot};
    for (guint i = 0; i < row->len; i++) {
        const BrioSparseEntry term = g_array_index(row, BrioSparseEntry, i);
        const int node = (term.index - slice->first) / tie->field->components;
        if (!brio_layout_constraint(layout, term.index) &&
            brio_basis_order(brio_space_owner(slice->space, node), slice->space->owner_nodes[node]) ==
                tie->order &&
            fabs(term.weight) > fabs(pivot.weight))
            pivot = term;
    }
    return pivot;
}

bool brio_tie(BrioEvaluation *evaluation, const BrioTie *tie, GError **error)
{
    g_autoptr(GArray) row = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(BrioConstraint));
    for (guint i = 0; i < tie->row->len; i++) {
        const BrioSparseEntry term = g_array_index(tie->row, BrioSparseEntry, i);
        if (term.weight == 0)
            continue;
        if (!tie->point && !add_target(evaluation, tie, term, parts, error))
            return false;
        expand(evaluation->layout, term, row, parts);
    }
    if (tie->point) {
        const BrioConstraint part = {.function = brio_follow_formula,
                                     .data =
                                         brio_point_evaluator_for(evaluation->evaluators, 1, tie->formulas),
                                     .scale = 1,
                                     .point = *tie->point};
        g_array_append_val(parts, part);
    }
    const BrioSparseEntry pivot = choose_pivot(evaluation->layout, tie, row);
    if (pivot.index < 0)
        return true;

    BrioConstraint constraint = {.dof = pivot.index,
                                 .field = tie->field,
                                 .condition = tie->condition,
                                 .changes = true,
                                 .function = parts->len ? sum_parts : NULL,
                                 .data = parts,
                                 .scale = 1 / pivot.weight};
    BrioSparseEntry *terms = (BrioSparseEntry *)row->data;
    for (guint i = 0; i < row->len; i++)
        if (terms[i].index != pivot.index && terms[i].weight != 0)
            terms[constraint.master_count++] =
                (BrioSparseEntry){terms[i].index, -terms[i].weight / pivot.weight};
    brio_layout_constrain(evaluation->layout, constraint, terms);
    g_ptr_array_add(evaluation->layout->arrays, g_steal_pointer(&parts));
    return true;
}
