/* The constraint x - X = the sum of w_m (x_m - X_m), with X the reference positions. */
#include "constraints/seams.h"

#include "evaluate/evaluation.h"

/* X - the sum of w_m X_m */
static brio_tracked period(BrioTape *tape, const BrioConstraint *constraint)
{
    const BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    const BrioLayout *layout = evaluation->layout;
    const int shift = brio_layout_slice(layout, constraint->field->mesh->reference)->first -
                      brio_layout_slice(layout, constraint->field)->first;
    const BrioSparseEntry *masters = brio_layout_masters(layout, constraint);
    double sum = evaluation->state->values[constraint->dof + shift];
    for (int m = 0; m < constraint->master_count; m++)
        sum -= masters[m].weight * evaluation->state->values[masters[m].index + shift];
    return brio_constant(sum);
}

/* The masters are nodes of the periodic space, and `originals` has the mesh's own node for each of those. */
static void join(BrioLayout *layout, const BrioField *field, int node, int count, const BrioMaster *masters,
                 const int *originals)
{
    for (int k = 0; k < field->components; k++) {
        BrioSparseEntry entries[BRIO_MAX_FUNCTIONS];
        for (int m = 0; m < count; m++)
            entries[m] = (BrioSparseEntry){brio_layout_dof(layout, field, originals[masters[m].node], k),
                                           masters[m].weight};
        const BrioConstraint constraint = {.dof = brio_layout_dof(layout, field, node, k),
                                           .field = field,
                                           .function = period,
                                           .scale = 1,
                                           .master_count = count};
        if (!brio_layout_constraint(layout, constraint.dof))
            brio_layout_constrain(layout, constraint, entries);
    }
}

void brio_constrain_seams(BrioLayout *layout, const BrioMesh *mesh)
{
    if (!mesh->placed || mesh->coarse->images->len == 0 || mesh->coarse->is_turned)
        return;
    const BrioSpace *space = brio_layout_space(layout, mesh->position);
    g_autoptr(BrioSpace) periodic =
        brio_space_new(space->forest, space->element, space->subdomain, true, NULL, NULL);
    g_autofree int *originals = g_new0(int, periodic->node_count);
    for (int node = 1; node < periodic->node_count; node++)
        originals[node] = brio_space_nodes(space, periodic->owner_cells[node])[periodic->owner_nodes[node]];
    for (int node = 1; node < space->node_count; node++) {
        const BrioMaster twin = {
            brio_space_nodes(periodic, space->owner_cells[node])[space->owner_nodes[node]], 1};
        if (originals[twin.node] != node)
            join(layout, mesh->position, node, 1, &twin, originals);
    }
    for (guint i = 0; i < periodic->hanging->len; i++) {
        const BrioHanging *hanging = &g_array_index(periodic->hanging, BrioHanging, i);
        join(layout, mesh->position, originals[hanging->node], hanging->master_count,
             &g_array_index(periodic->masters, BrioMaster, hanging->first_master), originals);
    }
}
