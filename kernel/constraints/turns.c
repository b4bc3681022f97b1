/* In a periodic space, the nodes that repeat each other are one. Each has a rotation R from that one, so
 *
 *     R' u = the sum of w_m R_m' u_m
 *
 * ties a node to its twin, or to the masters on which it hangs. On the axis, u = R u. A matrix turns on both
 * its indices, and a mesh's position turns by its displacement. */
#include "constraints/turns.h"

#include "constraints/pin.h"
#include "constraints/ties.h"
#include "model/values.h"
#include "state/nodes.h"

/* With a smaller weight on every free dof, conditions hold both sides already. */
static const double MIN_PIVOT = 1e-6;

typedef struct {
    BrioEvaluation *evaluation;
    const BrioField *field;
    const BrioSpace *space;
    const BrioSpace *periodic;
    BrioNode formulas[BRIO_MAX_COMPONENTS];
} Turning;

static bool find_turn(const Turning *turning, int node, BrioAffine *turn)
{
    const BrioSpace *space = turning->space;
    const BrioKey *pattern = &brio_space_owner(space, node)->patterns[space->owner_nodes[node]];
    return brio_forest_turn(space->forest, space->forest->leaves[space->owner_cells[node]], pattern, turn);
}

/* Adds weight x one value of R' u at a node. */
static void add_turned(const Turning *turning, int node, const BrioAffine *turn, int value, double weight,
                       GArray *row)
{
    const BrioModel *model = turning->evaluation->model;
    const BrioField *field = turning->field;
    const int side = brio_frame_dim(model, field->mesh);
    for (int other = 0; other < brio_value_count(model, field); other++) {
        const double factor = field->matrix ? turn->matrix[other / side][value / side] *
                                                  turn->matrix[other % side][value % side]
                                            : turn->matrix[other][value];
        const int dof = brio_layout_dof(turning->evaluation->layout, field, node,
                                        brio_component_of_value(model, field, other));
        if (fabs(factor) > BRIO_NEGLIGIBLE_WEIGHT)
            brio_add_unhung(turning->evaluation->layout, dof, weight * factor, row);
    }
}

/* The masters are nodes of the periodic space. With none, the node is on the axis. */
static bool tie_node(const Turning *turning, int node, const BrioMaster *masters, int count, GError **error)
{
    for (int value = 0; value < brio_value_count(turning->evaluation->model, turning->field); value++) {
        g_autoptr(GArray) row = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
        BrioAffine turn;
        const bool is_on_axis = find_turn(turning, node, &turn);
        add_turned(turning, node, is_on_axis && count ? &brio_identity : &turn, value, 1, row);
        if (count == 0)
            add_turned(turning, node, &brio_identity, value, -1, row);
        for (int m = 0; m < count; m++) {
            const int twin = brio_space_counterpart(turning->periodic, masters[m].node, turning->space);
            add_turned(turning, twin, find_turn(turning, twin, &turn) ? &brio_identity : &turn, value,
                       -masters[m].weight, row);
        }
        const BrioTie tie = {
            .field = turning->field, .formulas = turning->formulas, .row = row, .min_pivot = MIN_PIVOT};
        if (!brio_tie(turning->evaluation, &tie, error))
            return false;
    }
    return true;
}

bool brio_tie_turns(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    if (!space || !brio_field_turns(field) || (field->kind == BRIO_FIELD_POSITION && !field->mesh->placed))
        return true;
    g_autoptr(BrioSpace) periodic =
        brio_space_new(space->forest, space->element, space->subdomain, true, NULL, NULL);
    Turning turning = {evaluation, field, space, periodic, {NULL}};
    for (int c = 0; c < field->components; c++)
        turning.formulas[c] = field->kind == BRIO_FIELD_POSITION ? field->mesh->reference_map->position[c]
                                                                 : evaluation->model->pool->zero;

    for (int node = 1; node < space->node_count; node++) {
        BrioAffine turn;
        const BrioMaster twin = {brio_space_counterpart(space, node, periodic), 1};
        const bool repeats = brio_space_counterpart(periodic, twin.node, space) != node;
        if ((repeats || find_turn(&turning, node, &turn)) && !tie_node(&turning, node, &twin, repeats, error))
            return false;
    }
    BRIO_FOR_EACH_ELEMENT (const BrioHanging, hanging, periodic->hanging) {
        const BrioMaster *masters = &g_array_index(periodic->masters, BrioMaster, hanging->first_master);
        const int node = brio_space_counterpart(periodic, hanging->node, space);
        const BrioConstraint *own =
            brio_layout_constraint(evaluation->layout, brio_layout_dof(evaluation->layout, field, node, 0));
        if (!(own && own->hangs) && !tie_node(&turning, node, masters, hanging->master_count, error))
            return false;
    }
    return true;
}
