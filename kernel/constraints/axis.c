/* A smooth field that varies as exp(i m theta) has, on the axis:
 *
 *     m = 0      u_r = u_theta = 0
 *     |m| = 1    u_r + i m u_theta = 0; scalars and the axial component vanish
 *     |m| > 1    all vanish
 *
 * With m other than 0 these are conditions on a disturbance, so "vanish" means that the dof is held. */
#include "constraints/axis.h"

#include "evaluate/sample.h"
#include "model/cell-map.h"

enum { RADIAL, AXIAL, SWIRL };

static brio_tracked stay(BrioTape *tape, const BrioConstraint *constraint)
{
    return brio_constant(((BrioEvaluation *)tape)->state->values[constraint->dof]);
}

void brio_hold_dof(BrioLayout *layout, const BrioField *field, int dof)
{
    const BrioConstraint constraint = {
        .dof = dof, .field = field, .changes = true, .function = stay, .scale = 1};
    if (!brio_layout_constraint(layout, dof))
        brio_layout_constrain(layout, constraint, NULL);
}

/* With the wave w = i m, the radial component changes by -w u_theta, and its test function by +w. The
 * master's weight serves the second, and this function makes up the difference. */
static brio_tracked follow_swirl(BrioTape *tape, const BrioConstraint *constraint)
{
    BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    BrioSparseEntry *master = (BrioSparseEntry *)brio_layout_masters(evaluation->layout, constraint);
    master->weight = evaluation->state->wave;
    const brio_tracked swirl = brio_read_dof(evaluation, master->index);
    const double own = stay(tape, constraint).value - master->weight * swirl.value;
    return brio_chain(&tape->abi, own, 1, &swirl, &(double){-2 * master->weight});
}

static void constrain_mode(BrioLayout *layout, const BrioField *field, int first, int m)
{
    const bool crosses = m == 1 && field->is_vector && !brio_layout_constraint(layout, first + RADIAL) &&
                         !brio_layout_constraint(layout, first + SWIRL);
    const BrioConstraint tie = {
        .dof = first + RADIAL, .field = field, .function = follow_swirl, .scale = 1, .master_count = 1};
    if (crosses)
        brio_layout_constrain(layout, tie, &(BrioSparseEntry){first + SWIRL, 0});
    for (int c = 0; c < field->components; c++)
        if (!crosses || c == AXIAL)
            brio_hold_dof(layout, field, first + c);
}

static void constrain_vector(BrioLayout *layout, const BrioField *field, int first)
{
    for (int c = 0; c < field->components; c++)
        if ((c != AXIAL || field->mesh->coordinates == BRIO_SPHERICAL) &&
            !brio_layout_constraint(layout, first + c))
            brio_layout_constrain(layout, (BrioConstraint){.dof = first + c, .field = field, .scale = 1},
                                  NULL);
}

bool brio_constrain_axis(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    const BrioMesh *mesh = field->mesh;
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    if (!space || !mesh->axis || field->kind == BRIO_FIELD_REFERENCE || field->element->continuity == BRIO_L2)
        return true;
    g_autofree double *radii = brio_sample_nodes(evaluation, space, 1, mesh->reference_map->position, error);
    const int m = evaluation->model->variant.azimuthal;
    for (int node = 1; radii && node < space->node_count; node++) {
        const int first = brio_layout_dof(evaluation->layout, field, node, 0);
        const int radial_order =
            brio_space_owner(space, node)->abi.nodes[space->owner_nodes[node]].derivative[0];
        if (fabs(radii[node]) > mesh->axis_width)
            continue;
        if (m > 0 && radial_order < (field->is_vector ? MAX(m - 1, 1) : m))
            constrain_mode(evaluation->layout, field, first, m);
        else if (m == 0 && radial_order == 0 && (field->is_vector || field->kind == BRIO_FIELD_POSITION))
            constrain_vector(evaluation->layout, field, first);
    }
    return radii != NULL;
}
