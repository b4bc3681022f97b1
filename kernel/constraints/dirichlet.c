/* Conditions by formula: at the nodes of a subdomain, or at one point. */
#include "constraints/dirichlet.h"

#include "constraints/directional.h"
#include "constraints/joints.h"
#include "constraints/pin.h"
#include "constraints/slopes.h"
#include "evaluate/locate.h"
#include "state/nodes.h"

typedef struct {
    BrioEvaluation *evaluation;
    const BrioCondition *condition;
    int node_count;
} Pinning;

static bool pin_node(void *data, int node, int a, const BrioCellPoint *point, GError **error)
{
    Pinning *pinning = data;
    const BrioField *field = pinning->condition->field;
    pinning->node_count++;
    if (brio_is_across(field->basis, a, point->face))
        return true;
    for (int c = 0; c < field->components; c++) {
        BrioNode formula = pinning->condition->formulas[c];
        if (!formula || (point->face < 0 && formula->traits & BRIO_USES_FACE))
            continue;
        const BrioConstraint constraint = {.dof =
                                               brio_layout_dof(pinning->evaluation->layout, field, node, c),
                                           .field = field,
                                           .condition = pinning->condition,
                                           .point = *point};
        if (!brio_pin_node(pinning->evaluation, constraint, a, formula, NULL, error))
            return false;
    }
    return true;
}

/* The sum of w_i u_i is to equal f. With w_p the largest weight, u_p = (f - the other terms) / w_p. */
static void pin_sum(BrioEvaluation *evaluation, const BrioCondition *condition, int component,
                    const BrioCellPoint *point, GArray *sum)
{
    BrioSparseEntry *terms = (BrioSparseEntry *)sum->data;
    guint largest = 0;
    for (guint i = 0; i < sum->len; i++)
        if (fabs(terms[i].weight) > fabs(terms[largest].weight) + BRIO_NEGLIGIBLE_WEIGHT)
            largest = i;
    const BrioSparseEntry pivot = terms[largest];
    BrioConstraint constraint = {.dof = pivot.index,
                                 .field = condition->field,
                                 .condition = condition,
                                 .scale = 1 / pivot.weight,
                                 .point = *point};
    for (guint i = 0; i < sum->len; i++)
        if (i != largest && fabs(terms[i].weight) > BRIO_NEGLIGIBLE_WEIGHT)
            terms[constraint.master_count++] =
                (BrioSparseEntry){terms[i].index, -terms[i].weight / pivot.weight};
    brio_pin(evaluation, constraint, condition->formulas[component], terms);
}

static bool pin_point(BrioEvaluation *evaluation, const BrioCondition *condition, GError **error)
{
    const BrioField *field = condition->field;
    const BrioLayout *layout = evaluation->layout;
    BrioCellPoint point;
    if (!brio_locate(evaluation, field->mesh->reference, field->subdomain, condition->point, &point, NULL,
                     error))
        return false;
    const int *nodes = brio_space_nodes(brio_layout_space(layout, field), point.cell);
    double weights[BRIO_MAX_BASIS];
    brio_space_weights(brio_layout_space(layout, field), point.cell, point.local, (int[3]){0}, weights);
    for (int c = 0; c < field->components; c++) {
        g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
        for (int a = 0; a < field->basis->abi.count; a++)
            if (nodes[a])
                brio_add_unhung(layout, brio_layout_dof(layout, field, nodes[a], c), weights[a], sum);
        if (condition->formulas[c] && sum->len)
            pin_sum(evaluation, condition, c, &point, sum);
    }
    return true;
}

static bool apply(BrioEvaluation *evaluation, const BrioCondition *condition, GHashTable *held,
                  GError **error)
{
    if (!condition->subdomain)
        return pin_point(evaluation, condition, error);
    if (condition->kind != BRIO_BY_FORMULA)
        return brio_constrain_directions(evaluation, condition, held, error);
    Pinning pinning = {evaluation, condition, 0};
    if (!brio_visit_nodes(evaluation->layout, condition->field, condition->subdomain, pin_node, &pinning,
                          error))
        return false;
    if (pinning.node_count == 0)
        return brio_refuse(error, NULL, "the field has no nodes there. Check \"on\", here and in %s.",
                           condition->field->section->title);
    return true;
}

bool brio_apply_conditions(BrioEvaluation *evaluation, GError **error)
{
    g_autoptr(GHashTable) held = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    BRIO_FOR_EACH (const BrioCondition, condition, evaluation->model->conditions)
        if (!apply(evaluation, condition, held, error))
            return brio_blame(error, condition->entry->location, condition->entry->key);
    if (!brio_tie_joints(evaluation, error))
        return false;
    BRIO_FOR_EACH (const BrioCondition, condition, evaluation->model->conditions)
        if (brio_ties_slopes(condition) && !brio_tie_slopes(evaluation, condition, error))
            return brio_blame(error, condition->entry->location, condition->entry->key);
    return true;
}
