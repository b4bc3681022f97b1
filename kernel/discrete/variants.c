/* Copying meshes and dofs between two models, which have the same fields in the same order. */
#include "discrete/variants.h"

#include "constraints/initial.h"
#include "constraints/start.h"

#include <string.h>

/* Each leaf becomes a branch with children, and those in turn. */
static void append_split(GByteArray *splits, int child_count, int levels)
{
    g_byte_array_append(splits, &(guint8){levels > 0}, 1);
    for (int child = 0; levels > 0 && child < child_count; child++)
        append_split(splits, child_count, levels - 1);
}

bool brio_discrete_take_meshes(BrioDiscrete *discrete, const BrioDiscrete *from, int splits, GError **error)
{
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    bool is_same = true;
    BRIO_FOR_EACH (const BrioMesh, mesh, discrete->model->meshes) {
        const GByteArray *given = brio_layout_forest(from->state->layout, mesh)->splits;
        const GByteArray *own = brio_layout_forest(discrete->state->layout, mesh)->splits;
        GByteArray *finer = g_byte_array_new();
        for (guint branch = 0; branch < given->len; branch++)
            if (given->data[branch])
                g_byte_array_append(finer, &given->data[branch], 1);
            else
                append_split(finer, mesh->coarse->cell.shape.child_count, splits);
        is_same &= finer->len == own->len && memcmp(finer->data, own->data, own->len) == 0;
        g_ptr_array_add(all, finer);
    }
    if (is_same)
        return true;
    BrioState *state = brio_state_on(discrete->evaluators, all, discrete->state->parameters, error);
    if (!state)
        return false;
    brio_discrete_enter(discrete, state);
    return brio_discrete_start(discrete, discrete->model->clock.first_step, error);
}

static void copy_dofs(const BrioLayout *layout, double *dofs, const BrioLayout *other, const double *given)
{
    BRIO_FOR_EACH (const BrioField, field, layout->model->fields) {
        const BrioField *twin = other->model->fields->pdata[field->index];
        if (field->kind == BRIO_FIELD_REFERENCE || field->components == 0)
            continue;
        for (int node = 0; node < brio_layout_slice(layout, field)->count / field->components; node++)
            for (int c = 0; c < field->components; c++)
                dofs[brio_layout_dof(layout, field, node, c)] =
                    c < twin->components ? given[brio_layout_dof(other, twin, node, c)] : 0;
    }
}

bool brio_discrete_take_state(BrioDiscrete *discrete, const BrioDiscrete *from, GError **error)
{
    const size_t size = discrete->model->parameters->len * sizeof(double);
    const bool has_moved = memcmp(discrete->state->parameters, from->state->parameters, size) != 0;
    memcpy(discrete->state->parameters, from->state->parameters, size);
    if (!brio_discrete_take_meshes(discrete, from, 0, error))
        return false;
    BrioState *state = discrete->state;
    state->moment.time = from->state->moment.time;
    copy_dofs(state->layout, state->values, from->state->layout, from->state->values);
    brio_state_find_pinned_changes(from->state);
    if (from->state->pinned_changes)
        copy_dofs(state->layout, brio_vector_entries(brio_state_kept(state, BRIO_PINNED_CHANGES)),
                  from->state->layout, from->state->pinned_changes);
    brio_discrete_outdate(discrete);
    return !has_moved || brio_follow_parameters(discrete->evaluators, state, error);
}
