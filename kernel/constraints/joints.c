/* Joining the displacement u = R - r across cuts, as the glued space would. */
#include "constraints/joints.h"

#include "constraints/surface.h"
#include "constraints/ties.h"
#include "model/cell-map.h"

#include <complex.h>

/* With a smaller weight on every free dof, conditions hold both sides of a joint already. */
static const double MIN_PIVOT = 1e-6;

/* r' of a plane curve at a node of R, as a complex number. */
static double complex slope_at(const BrioEvaluation *evaluation, const BrioField *field, int node)
{
    const BrioLayout *layout = evaluation->layout;
    const BrioField *surface = field->mesh->surface;
    const int twin =
        brio_space_counterpart(brio_layout_space(layout, field), node, brio_layout_space(layout, surface));
    const double *slope = evaluation->state->values + brio_layout_dof(layout, surface, twin, 0);
    return slope[0] + I * slope[1];
}

/* u(node) = Q (the sum of weight x u(master)), for masters in the glued space.
 *
 * Q = I, except for the slopes of a plane curve. There it is the quotient of the two r', which takes one to
 * the other and commutes with every rotation of the curve. So the corner is rigid. */
static bool join_node(BrioEvaluation *evaluation, const BrioField *field, int node, const BrioMaster *masters,
                      int count, GError **error)
{
    const BrioLayout *layout = evaluation->layout;
    const BrioSlice *slice = brio_layout_slice(layout, field);
    const int order = brio_basis_order(brio_space_owner(slice->space, node), slice->space->owner_nodes[node]);
    double complex turn = 1;
    if (brio_is_plane_curve(field->mesh) && order == 1)
        turn = slope_at(evaluation, field, node) /
               slope_at(evaluation, field, brio_space_counterpart(slice->glued, masters->node, slice->space));
    const double q[3][3] = {{creal(turn), -cimag(turn), 0}, {cimag(turn), creal(turn), 0}, {0, 0, 1}};
    for (int c = 0; c < field->components; c++) {
        g_autoptr(GArray) row = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
        const BrioSparseEntry own = {brio_layout_dof(layout, field, node, c), 1};
        g_array_append_val(row, own);
        for (int m = 0; m < count; m++)
            for (int k = 0; k < field->components; k++) {
                const int twin = brio_space_counterpart(slice->glued, masters[m].node, slice->space);
                const BrioSparseEntry term = {brio_layout_dof(layout, field, twin, k),
                                              -masters[m].weight * q[c][k]};
                g_array_append_val(row, term);
            }
        const BrioTie tie = {.field = field,
                             .formulas = field->mesh->reference_map->position,
                             .row = row,
                             .order = order,
                             .min_pivot = MIN_PIVOT};
        if (!brio_tie(evaluation, &tie, error))
            return false;
    }
    return true;
}

static bool join_field(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    const BrioSpace *glued = brio_layout_slice(evaluation->layout, field)->glued;
    for (int node = 1; node < space->node_count; node++) {
        const BrioMaster twin = {brio_space_counterpart(space, node, glued), 1};
        if (brio_space_counterpart(glued, twin.node, space) != node &&
            !join_node(evaluation, field, node, &twin, 1, error))
            return false;
    }
    for (guint i = 0; i < glued->hanging->len; i++) {
        const BrioHanging *hanging = &g_array_index(glued->hanging, BrioHanging, i);
        const BrioMaster *masters = &g_array_index(glued->masters, BrioMaster, hanging->first_master);
        const int node = brio_space_counterpart(glued, hanging->node, space);
        const BrioConstraint *constraint =
            brio_layout_constraint(evaluation->layout, brio_layout_dof(evaluation->layout, field, node, 0));
        const bool hangs_on_seam = !constraint || !constraint->hangs;
        if (hangs_on_seam && !join_node(evaluation, field, node, masters, hanging->master_count, error))
            return false;
    }
    return true;
}

bool brio_tie_joints(BrioEvaluation *evaluation, GError **error)
{
    BRIO_FOR_EACH (const BrioField, field, evaluation->model->fields) {
        const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
        if (field->kind == BRIO_FIELD_PLAIN && slice->space != slice->glued &&
            !join_field(evaluation, field, error))
            return false;
    }
    return true;
}
