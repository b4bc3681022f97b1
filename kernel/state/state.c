/* The memory of a state. */
#include "state/state.h"

#include "space/locator.h"

#include <string.h>

static BrioState *allocate(BrioLayout *layout, const double *parameters)
{
    const guint count = layout->model->parameters->len;
    BrioState *state = g_rc_box_new(BrioState);
    *state = (BrioState){.layout = g_rc_box_acquire(layout),
                         .moment = {.time = layout->model->clock.start, .has_stored_rates = true},
                         .parameters = g_new0(double, 3 * count + 1),
                         .levels = g_ptr_array_new_with_free_func((GDestroyNotify)brio_vector_free),
                         .kept_names = g_ptr_array_new_with_free_func(g_free),
                         .arena = brio_arena_new()};
    if (parameters)
        memcpy(state->parameters, parameters, count * sizeof(double));
    for (int i = 0; i < 2; i++)
        state->locators[i] = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)brio_locator_free);
    return state;
}

BrioState *brio_state_new(BrioLayout *layout, const double *parameters)
{
    BrioState *state = allocate(layout, parameters);
    g_ptr_array_add(state->levels, brio_vector_new(0));
    brio_state_grow(state);
    return state;
}

BrioState *brio_state_copy(const BrioState *state)
{
    BrioState *copy = allocate(state->layout, state->parameters);
    copy->moment = state->moment;
    copy->past_count = state->past_count;
    BRIO_FOR_EACH (const BrioVector, level, state->levels)
        g_ptr_array_add(copy->levels, brio_vector_clone(level));
    BRIO_FOR_EACH (const char, name, state->kept_names)
        g_ptr_array_add(copy->kept_names, g_strdup(name));
    copy->values = brio_state_past(copy, 0);
    return copy;
}

static void clear(gpointer data)
{
    BrioState *state = data;
    for (int i = 0; i < 2; i++) {
        g_hash_table_unref(state->locators[i]);
        g_free(state->offsets[i + 1]);
    }
    g_free(state->constrained);
    brio_arena_free(state->arena);
    g_free(state->weights);
    g_ptr_array_unref(state->kept_names);
    g_ptr_array_unref(state->levels);
    g_free(state->parameters);
    brio_layout_unref(state->layout);
}

void brio_state_unref(BrioState *state)
{
    g_rc_box_release_full(state, clear);
}

void brio_state_grow(BrioState *state)
{
    if (brio_vector_length(state->levels->pdata[0]) < state->layout->dof_count)
        brio_vector_resize(state->levels->pdata[0], state->layout->dof_count);
    state->values = brio_state_past(state, 0);
}

void brio_state_prepare(BrioState *state)
{
    const BrioLayout *layout = state->layout;
    const BrioClock *clock = &layout->model->clock;
    state->past_count = clock->past_count;
    while (clock->section && (int)state->levels->len < clock->past_count + 3)
        g_ptr_array_add(state->levels, brio_vector_new(layout->dof_count));
    for (int order = 1; order <= 2; order++)
        state->offsets[order] = clock->has_rates ? g_new0(double, layout->dof_count + 1) : NULL;
    state->weights = g_malloc0_n(clock->steppers->len + 1, sizeof *state->weights);
    state->constrained = g_new0(BrioConstrainedDof, layout->constraints->len + 1);
}

BrioVector *brio_state_kept(BrioState *state, const char *name)
{
    guint index = state->kept_names->len;
    if (!g_ptr_array_find_with_equal_func(state->kept_names, name, g_str_equal, &index)) {
        g_ptr_array_add(state->kept_names, g_strdup(name));
        g_ptr_array_add(state->levels, brio_vector_new(state->layout->dof_count));
    }
    return state->levels->pdata[brio_state_history_length(state) + index];
}

void brio_state_find_pinned_changes(BrioState *state)
{
    const bool is_changed =
        g_ptr_array_find_with_equal_func(state->kept_names, BRIO_PINNED_CHANGES, g_str_equal, NULL);
    state->pinned_changes =
        is_changed ? brio_vector_entries(brio_state_kept(state, BRIO_PINNED_CHANGES)) : NULL;
}

void brio_state_outdate(BrioState *state, bool all)
{
    brio_state_find_pinned_changes(state);
    for (guint i = 0; i < state->layout->constraints->len; i++) {
        const bool lasts = !all && state->constrained[i].stage == BRIO_DONE &&
                           !g_array_index(state->layout->constraints, BrioConstraint, i).changes;
        state->constrained[i] = (BrioConstrainedDof){.stage = lasts ? BRIO_DONE : BRIO_UNTOUCHED};
    }
}

void brio_state_forget_positions(BrioState *state, bool all)
{
    g_hash_table_remove_all(state->locators[false]);
    if (all)
        g_hash_table_remove_all(state->locators[true]);
}
