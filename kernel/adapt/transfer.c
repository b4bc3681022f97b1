/* Moving all values and all history from one refinement of the meshes to another. */
#include "adapt/transfer.h"

#include "adapt/sources.h"
#include "constraints/motion.h"
#include "constraints/surface.h"
#include "state/history.h"
#include "state/nodes.h"

#include <string.h>

/* A state at points stays within the range that its old cell has, since its law may not hold beyond. */
static void limit(int count, const int *sources, int components, const double *old_dofs, double *dofs)
{
    for (int c = 0; c < components; c++) {
        double least = INFINITY;
        double most = -INFINITY;
        for (int a = 0; a < count; a++) {
            least = fmin(least, old_dofs[sources[a] * components + c]);
            most = fmax(most, old_dofs[sources[a] * components + c]);
        }
        dofs[c] = CLAMP(dofs[c], least, most);
    }
}

/* Returns whether the old mesh has the node. */
static bool transfer_node(BrioState *state, const BrioState *old, const BrioField *field,
                          const BrioSources *finder, int node)
{
    double weights[BRIO_MAX_FUNCTIONS];
    const int cell = brio_sources_find(finder, node, weights);
    if (cell < 0)
        return false;
    const int *sources = brio_space_nodes(finder->old_space, cell);
    const int count = brio_space_basis(finder->old_space, cell)->abi.count;
    for (int level = 0; level < (int)state->levels->len; level++) {
        double *dofs = brio_state_past(state, level) + brio_layout_dof(state->layout, field, node, 0);
        const double *old_dofs = brio_state_past(old, level) + brio_layout_slice(old->layout, field)->first;
        memset(dofs, 0, field->components * sizeof(double));
        for (int a = 0; a < count; a++)
            for (int c = 0; weights[a] != 0 && c < field->components; c++)
                dofs[c] += weights[a] * old_dofs[sources[a] * field->components + c];
        if (field->kind == BRIO_FIELD_MEMORY)
            limit(count, sources, field->components, old_dofs, dofs);
    }
    return true;
}

static bool is_replaced(const BrioState *state, const BrioState *old, const BrioField *field)
{
    return field->mesh && field->mesh->stored && state->layout->model != old->layout->model;
}

static bool transfer_field(BrioState *state, const BrioState *old, const BrioField *field)
{
    const BrioSlice *slice = brio_layout_slice(state->layout, field);
    const BrioSlice *old_slice = brio_layout_slice(old->layout, field);
    if (slice->space) {
        g_auto(BrioSources) sources = is_replaced(state, old, field)
                                          ? brio_sources_in_space(state, old, field)
                                          : brio_sources_on_forest(slice->space, old_slice->space);
        for (int node = 1; node < slice->space->node_count; node++)
            if (!transfer_node(state, old, field, &sources, node))
                return false;
    }
    for (int level = 0; level < (int)state->levels->len; level++) {
        if (!slice->space)
            brio_state_past(state, level)[slice->first] = brio_state_past(old, level)[old_slice->first];
        brio_interpolate_hanging(state->layout, field, brio_state_past(state, level));
    }
    return true;
}

/* A shape's interpolant r changes with the mesh, so what is moved over of its deformed position is R - r. */
static void transfer_shape(BrioState *state, const BrioState *old, const BrioField *field)
{
    g_autoptr(BrioState) displacement = brio_state_copy(old);
    brio_add_surface(displacement, field, -1);
    transfer_field(state, displacement, field);
    brio_add_surface(state, field, 1);
}

/* Puts the moving nodes where they were at each past time: on the exact boundary, not the old cells'. */
static bool place_moving_nodes(BrioEvaluators *evaluators, const BrioState *state, const BrioMesh *mesh,
                               GError **error)
{
    const BrioClock *clock = &evaluators->model->clock;
    BrioState past = *state; /* a view, which owns nothing */
    for (int age = 0; age <= state->past_count; age++) {
        past.values = brio_state_past(state, age);
        BRIO_FOR_EACH (const BrioField, field, evaluators->model->fields) {
            const BrioSlice *slice = brio_layout_slice(state->layout, field);
            if (field->kind == BRIO_FIELD_REFERENCE)
                memmove(past.values + slice->first, state->values + slice->first,
                        slice->count * sizeof(double));
        }
        g_auto(BrioEvaluation) evaluation = brio_evaluation_of(evaluators, &past);
        if (!brio_place_moving(&evaluation, mesh, false, error))
            return false;
        past.moment.time = fmax(past.moment.time - state->moment.steps[age],
                                clock->history == BRIO_EXACT ? -INFINITY : clock->start);
    }
    return true;
}

bool brio_transfer(BrioEvaluators *evaluators, BrioState *state, const BrioState *old, GError **error)
{
    const BrioModel *model = evaluators->model;
    BRIO_TIMED(&model->context->report, BRIO_PHASE_MESH);
    state->moment = old->moment;
    BRIO_FOR_EACH (const char, name, old->kept_names)
        brio_state_kept(state, name);
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (field->is_shape && field->kind == BRIO_FIELD_PLAIN)
            transfer_shape(state, old, field);
        else if (field->components && field->kind != BRIO_FIELD_REFERENCE &&
                 !transfer_field(state, old, field))
            return brio_give_up(
                error,
                "the new mesh has a node of %s that is well outside the old one. Remesh with smaller cells.",
                field->name);
    BRIO_FOR_EACH (const BrioMesh, mesh, model->meshes)
        if (brio_mesh_moves(mesh) && !place_moving_nodes(evaluators, state, mesh, error))
            return false;
    brio_state_weigh(state);
    return true;
}

/* `weights` and `sums` begin at the field's first dof. The weights of hanging nodes go to their masters. */
static void pull_back_field(const BrioSpace *space, const BrioSpace *old_space, int components,
                            double *weights, double *sums)
{
    g_auto(BrioSources) finder = brio_sources_on_forest(space, old_space);
    brio_space_gather_hanging(space, components, weights);
    for (int node = 1; node < space->node_count; node++) {
        double shares[BRIO_MAX_FUNCTIONS];
        const int *sources = brio_space_nodes(old_space, brio_sources_find(&finder, node, shares));
        for (int a = 0; a < brio_space_owner(space, node)->abi.count; a++)
            for (int c = 0; c < components; c++)
                sums[sources[a] * components + c] += shares[a] * weights[node * components + c];
    }
}

bool brio_pull_back_transfer(const BrioLayout *layout, const BrioLayout *old, const double *weights,
                             double *sums, GError **error)
{
    g_autofree double *own = g_memdup2(weights, layout->dof_count * sizeof(double));
    BRIO_FOR_EACH (const BrioField, field, layout->model->fields) {
        if (field->components == 0 || field->kind == BRIO_FIELD_REFERENCE)
            continue;
        const BrioSlice *slice = brio_layout_slice(layout, field);
        const BrioSlice *old_slice = brio_layout_slice(old, field);
        const bool is_shaped = slice->space && (field->is_shape || field->element->has_derivatives);
        if (field->kind == BRIO_FIELD_POSITION || (is_shaped && brio_mesh_follows_parameter(field->mesh)))
            return brio_give_up(error,
                                "no derivative is known across an adaptation of a mesh that moves, or of a "
                                "solid or a hermite field whose mesh is varied. In [adapt], set steps = 0 "
                                "and use first-steps.");
        if (slice->space)
            pull_back_field(slice->space, old_slice->space, field->components, own + slice->first,
                            sums + old_slice->first);
        else
            sums[old_slice->first] += own[slice->first];
    }
    return true;
}
