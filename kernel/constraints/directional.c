/* Holding vectors in directions, by Gauss-Jordan elimination at each node. */
#include "constraints/directional.h"

#include "constraints/pin.h"
#include "constraints/slopes.h"
#include "evaluate/point.h"
#include "model/cell-map.h"
#include "state/nodes.h"

/* Directions closer than this sine count as one: those of two faces of a smooth boundary differ a little. */
static const double DISTINCT = 0.3;

/* The directions in which one node's vector is held, in reduced echelon form: rows[k] has 1 in place k. */
typedef struct {
    bool is_held[BRIO_MAX_COMPONENTS];
    double rows[BRIO_MAX_COMPONENTS][BRIO_MAX_COMPONENTS];
} Held;

typedef struct {
    BrioEvaluation *evaluation;
    const BrioCondition *condition;
    GHashTable *held;
    BrioPointEvaluator *normal;
} Holding;

static void subtract(int count, double *row, double factor, const double *other)
{
    for (int c = 0; c < count; c++)
        row[c] -= factor * other[c];
}

static void hold_direction(Held *held, int count, double *direction)
{
    for (int k = 0; k < count; k++)
        if (held->is_held[k])
            subtract(count, direction, direction[k], held->rows[k]);
    int pivot = 0;
    for (int c = 0; c < count; c++)
        pivot = fabs(direction[c]) > fabs(direction[pivot]) ? c : pivot;
    if (!(fabs(direction[pivot]) > DISTINCT))
        return;
    for (int c = 0; c < count; c++)
        held->rows[pivot][c] = direction[c] / direction[pivot];
    for (int k = 0; k < count; k++)
        if (held->is_held[k])
            subtract(count, held->rows[k], held->rows[k][pivot], held->rows[pivot]);
    held->is_held[pivot] = true;
}

static void choose_directions(const Holding *holding, int a, const BrioCellPoint *point, Held *held)
{
    const BrioField *field = holding->condition->field;
    const int count = field->components;
    brio_tracked normal[BRIO_MAX_COMPONENTS] = {{0}};
    if (count >= field->mesh->dim && count <= 3 && count > 1)
        brio_point_evaluate(holding->normal, holding->evaluation, point, NULL, normal);

    /* The rows of the projection onto what is held: I - n n', n n' or I. */
    const bool across = brio_is_across(field->element, a, point->face);
    for (int k = 0; k < count; k++) {
        double direction[BRIO_MAX_COMPONENTS];
        for (int c = 0; c < count; c++) {
            const double along = normal[k].value * normal[c].value;
            if (across)
                direction[c] = (k == c) - along;
            else
                direction[c] = holding->condition->kind == BRIO_SYMMETRY ? along : k == c;
        }
        hold_direction(held, count, direction);
    }
}

/* Row r of the held directions says r . u = r . u_0, which is solved for u_k. */
static bool hold_row(const Holding *holding, BrioConstraint constraint, int a, int k, const double *row,
                     GError **error)
{
    BrioPool *pool = holding->evaluation->model->pool;
    BrioSparseEntry masters[BRIO_MAX_COMPONENTS];
    BrioNode target = holding->condition->formulas[k];
    for (int c = 0; c < constraint.field->components; c++)
        if (c != k && fabs(row[c]) > BRIO_NEGLIGIBLE_WEIGHT) {
            masters[constraint.master_count++] = (BrioSparseEntry){constraint.dof - k + c, -row[c]};
            target =
                brio_multiply_add(pool, brio_number(pool, row[c]), holding->condition->formulas[c], target);
        }
    return brio_pin_node(holding->evaluation, constraint, a, &target, 0, masters, error);
}

static bool hold_node(void *data, int node, int a, const BrioCellPoint *point, GError **error)
{
    const Holding *holding = data;
    const BrioField *field = holding->condition->field;
    const int first = brio_layout_dof(holding->evaluation->layout, field, node, 0);
    if (point->face < 0 ||
        (brio_is_across(field->element, a, point->face) && brio_ties_slopes(holding->condition)))
        return true;
    if (!g_hash_table_contains(holding->held, GINT_TO_POINTER(first)))
        g_hash_table_insert(holding->held, GINT_TO_POINTER(first), g_new0(Held, 1));
    Held *held = g_hash_table_lookup(holding->held, GINT_TO_POINTER(first));
    choose_directions(holding, a, point, held);
    for (int k = 0; k < field->components; k++) {
        const BrioConstraint constraint = {
            .dof = first + k, .field = field, .condition = holding->condition, .point = *point};
        if (held->is_held[k] && !hold_row(holding, constraint, a, k, held->rows[k], error))
            return false;
    }
    return brio_tape_check(&holding->evaluation->tape, error);
}

bool brio_constrain_directions(BrioEvaluation *evaluation, const BrioCondition *condition, GHashTable *held,
                               GError **error)
{
    const BrioNode *normal = condition->field->mesh->reference_map->face_normal;
    Holding holding = {evaluation, condition, held,
                       brio_point_evaluator_for(evaluation->evaluators, 3, normal)};
    return brio_visit_nodes(evaluation->layout, condition->field, condition->subdomain, hold_node, &holding,
                            error);
}
