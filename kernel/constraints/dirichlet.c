/* Conditions by formula: at the nodes of a subdomain, or at one point. */
#include "constraints/dirichlet.h"

#include "constraints/directional.h"
#include "constraints/joints.h"
#include "constraints/pin.h"
#include "constraints/slopes.h"
#include "constraints/ties.h"
#include "constraints/walls.h"
#include "evaluate/locate.h"
#include "state/nodes.h"

/* A point pin takes no dof that has less weight than this at the point. */
static const double LEAST_POINT_WEIGHT = 1e-6;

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
    if (brio_is_across(field->element, a, point->face))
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
        if (!brio_pin_node(pinning->evaluation, constraint, a, pinning->condition->formulas, c, NULL, error))
            return false;
    }
    return true;
}

/* Pins the sum of w_i u_i. A sum of several dofs waits until `is_late`, and then takes one that is still
 * free. */
static bool pin_sum(BrioEvaluation *evaluation, const BrioCondition *condition, int component,
                    const BrioCellPoint *point, GArray *sum, bool is_late, GError **error)
{
    for (guint i = sum->len; i > 0; i--)
        if (fabs(g_array_index(sum, BrioSparseEntry, i - 1).weight) <= BRIO_NEGLIGIBLE_WEIGHT)
            g_array_remove_index(sum, i - 1);
    if (sum->len == 1 && !is_late) {
        const BrioSparseEntry *term = (const BrioSparseEntry *)sum->data;
        const BrioConstraint constraint = {.dof = term->index,
                                           .field = condition->field,
                                           .condition = condition,
                                           .scale = 1 / term->weight,
                                           .point = *point};
        brio_pin(evaluation, constraint, condition->formulas[component], NULL);
    }
    if (sum->len <= 1 || !is_late)
        return true;
    const guint before = evaluation->layout->constraints->len;
    const BrioTie tie = {.field = condition->field,
                         .formulas = condition->formulas + component,
                         .row = sum,
                         .min_pivot = LEAST_POINT_WEIGHT,
                         .condition = condition,
                         .point = point};
    if (!brio_tie(evaluation, &tie, error))
        return false;
    if (evaluation->layout->constraints->len == before)
        brio_warn_at(&evaluation->model->context->report, condition->entry->location,
                     "other conditions already fix %s at this point, so this one is left out. Remove it, or "
                     "refine the mesh.",
                     condition->entry->key);
    return true;
}

static bool pin_point(BrioEvaluation *evaluation, const BrioCondition *condition, bool is_late,
                      GError **error)
{
    const BrioField *field = condition->field;
    const BrioLayout *layout = evaluation->layout;
    BrioCellPoint point;
    if (!brio_locate(evaluation, field->mesh->reference, field->subdomain, condition->point, &point, NULL,
                     error))
        return false;
    const int *nodes = brio_space_nodes(brio_layout_space(layout, field), point.cell);
    double weights[BRIO_MAX_FUNCTIONS];
    const int count = brio_space_weights(brio_layout_space(layout, field), point.cell, point.local,
                                         (int[3]){0}, 0, weights);
    for (int c = 0; c < field->components; c++) {
        g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
        for (int a = 0; a < count; a++)
            if (nodes[a])
                brio_add_unhung(layout, brio_layout_dof(layout, field, nodes[a], c), weights[a], sum);
        if (condition->formulas[c] && !pin_sum(evaluation, condition, c, &point, sum, is_late, error))
            return false;
    }
    return true;
}

static bool apply(BrioEvaluation *evaluation, const BrioCondition *condition, GHashTable *held,
                  GError **error)
{
    if (!condition->subdomain)
        return pin_point(evaluation, condition, false, error);
    if (condition->kind == BRIO_SLIP)
        return true;
    if (condition->kind != BRIO_BY_FORMULA)
        return brio_constrain_directions(evaluation, condition, held, error);
    Pinning pinning = {evaluation, condition, 0};
    if (!brio_visit_rim(evaluation->layout, condition->field, condition->subdomain, pin_node, &pinning,
                        error) ||
        !brio_visit_nodes(evaluation->layout, condition->field, condition->subdomain, pin_node, &pinning,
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
    g_autoptr(GHashTable) slipping = g_hash_table_new(NULL, NULL);
    BRIO_FOR_EACH (const BrioCondition, condition, evaluation->model->conditions)
        if (condition->kind == BRIO_SLIP && g_hash_table_add(slipping, (gpointer)condition->field) &&
            !brio_constrain_walls(evaluation, condition->field, error))
            return brio_blame(error, condition->entry->location, condition->entry->key);
    if (!brio_tie_joints(evaluation, error))
        return false;
    BRIO_FOR_EACH (const BrioCondition, condition, evaluation->model->conditions)
        if ((brio_ties_slopes(condition) && !brio_tie_slopes(evaluation, condition, error)) ||
            (!condition->subdomain && !pin_point(evaluation, condition, true, error)))
            return brio_blame(error, condition->entry->location, condition->entry->key);
    return true;
}
