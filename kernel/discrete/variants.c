/* Copying meshes and dofs between two models, which have the same fields in the same order. */
#include "discrete/variants.h"

#include "constraints/initial.h"
#include "constraints/start.h"

#include <string.h>

bool brio_discrete_take_meshes(BrioDiscrete *discrete, const BrioDiscrete *from, int splits, GError **error)
{
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    bool is_same = true;
    BRIO_FOR_EACH (const BrioMesh, mesh, discrete->model->meshes) {
        const BrioForest *given = brio_layout_forest(from->state->layout, mesh);
        const GByteArray *own = brio_layout_forest(discrete->state->layout, mesh)->splits;
        g_autofree gint8 *marks = memset(g_malloc(given->cell_count), splits, given->cell_count);
        GByteArray *finer = brio_forest_adapted_splits(given, marks);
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
