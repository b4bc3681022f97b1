/* Moving all values and all history from one refinement of the meshes to another. */
#include "adapt/transfer.h"

#include "adapt/sources.h"
#include "constraints/motion.h"
#include "constraints/surface.h"
#include "state/history.h"
#include "state/nodes.h"

#include <string.h>

/* Widens the range [least, most] to hold another. */
static void widen(double range[2], const double other[2])
{
    range[0] = fmin(range[0], other[0]);
    range[1] = fmax(range[1], other[1]);
}

/* A state at points stays within the range that it had in its old cell and in those that touch that (Barth
 * and Jespersen), since its law may not hold beyond. `cells` has each node's old cell; the values are one
 * component's. */
static void limit(const BrioSources *finder, const BrioSpace *corners, const int *cells, int stride,
                  const double *old_values, double *values)
{
    const BrioSpace *old_space = finder->old_space;
    g_autofree double(*ranges)[2] = g_malloc_n(corners->node_count, sizeof *ranges);
    for (int corner = 0; corner < corners->node_count; corner++)
        ranges[corner][0] = ranges[corner][1] = NAN; /* which fmin() and fmax() pass over */
    for (int node = 1; node < old_space->node_count; node++) {
        const int cell = old_space->owner_cells[node];
        const double value = old_values[(size_t)node * stride];
        for (int a = 0; a < brio_space_basis(corners, cell)->abi.count; a++)
            widen(ranges[brio_space_nodes(corners, cell)[a]], (const double[2]){value, value});
    }
    for (int node = 1; node < finder->space->node_count; node++) {
        double range[2] = {NAN, NAN};
        for (int a = 0; a < brio_space_basis(corners, cells[node])->abi.count; a++)
            widen(range, ranges[brio_space_nodes(corners, cells[node])[a]]);
        values[(size_t)node * stride] = CLAMP(values[(size_t)node * stride], range[0], range[1]);
    }
}

/* Returns whether the old mesh has every node. */
static bool transfer_nodes(BrioState *state, const BrioState *old, const BrioField *field,
                           const BrioSources *finder)
{
    const int first = brio_layout_slice(state->layout, field)->first;
    const int old_first = brio_layout_slice(old->layout, field)->first;
    const int count = field->components;
    g_autoptr(GArray) sources = g_array_new(FALSE, FALSE, sizeof(BrioMaster));
    g_autofree int *cells = g_new0(int, finder->space->node_count);
    for (int node = 1; node < finder->space->node_count; node++) {
        cells[node] = brio_sources_find(finder, node, sources);
        if (cells[node] < 0)
            return false;
        for (int level = 0; level < (int)state->levels->len; level++) {
            double *dofs = memset(brio_state_past(state, level) + first + (size_t)node * count, 0,
                                  count * sizeof(double));
            const double *old_dofs = brio_state_past(old, level) + old_first;
            BRIO_FOR_EACH_ELEMENT (const BrioMaster, source, sources)
                for (int c = 0; c < count; c++)
                    dofs[c] += source->weight * old_dofs[source->node * count + c];
        }
    }
    for (int level = 0; field->kind == BRIO_FIELD_MEMORY && level < (int)state->levels->len; level++)
        for (int c = 0; c < count; c++)
            limit(finder, brio_layout_space(old->layout, field->mesh->reference), cells, count,
                  brio_state_past(old, level) + old_first + c, brio_state_past(state, level) + first + c);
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
        if (!transfer_nodes(state, old, field, &sources))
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
    g_autoptr(GArray) sources = g_array_new(FALSE, FALSE, sizeof(BrioMaster));
    for (int node = 1; node < space->node_count; node++) {
        brio_sources_find(&finder, node, sources);
        BRIO_FOR_EACH_ELEMENT (const BrioMaster, source, sources)
            for (int c = 0; c < components; c++)
                sums[source->node * components + c] += source->weight * weights[node * components + c];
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
