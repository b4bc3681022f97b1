/* Handles on vectors, which outlive the layouts that their entries are for. */
#include "run/vectors.h"

#include "discrete/operators.h"
#include "run/calls.h"

#include <string.h>

void brio_handle_free(brio_vector *handle)
{
    g_clear_pointer(&handle->own, brio_vector_free);
    g_free(handle->name);
    g_free(handle);
}

static bool is_live(brio_discrete *table, const brio_vector *handle, const char *function)
{
    return brio_table_expect(table, g_hash_table_contains(((BrioRun *)table)->vectors, handle), function,
                             "a vector from `new_vector` or `keep` that has not been freed");
}

static BrioVector *vector_of(const brio_discrete *table, brio_vector *handle)
{
    const BrioDiscrete *discrete = brio_table_problem(table);
    const BrioLayout *layout = discrete->state->layout;
    if (handle->name)
        return brio_state_kept(discrete->state, handle->name);
    if (!handle->own || handle->layout_count != discrete->layout_count) {
        g_clear_pointer(&handle->own, brio_vector_free);
        handle->own =
            brio_vector_new(handle->kind == BRIO_UNKNOWNS ? layout->unknown_count : layout->dof_count);
        handle->layout_count = discrete->layout_count;
    }
    return handle->own;
}

BrioVector *brio_handle_vector(brio_discrete *table, brio_vector *handle, brio_vector_kind kind,
                               const char *function)
{
    const char *needs = kind == BRIO_UNKNOWNS ? "a vector of the unknowns, not of all dofs; `copy` converts"
                                              : "a vector of all dofs, not of the unknowns; `copy` converts";
    if (!is_live(table, handle, function) || !brio_table_expect(table, handle->kind == kind, function, needs))
        return NULL;
    return vector_of(table, handle);
}

static brio_vector *new_vector(brio_discrete *table, brio_vector_kind kind)
{
    brio_vector *handle = g_new0(brio_vector, 1);
    brio_table_expect(table, kind == BRIO_UNKNOWNS || kind == BRIO_ALL_DOFS, __func__, "a kind of vector");
    handle->kind = kind;
    g_hash_table_add(((BrioRun *)table)->vectors, handle);
    return handle;
}

static void free_vector(brio_discrete *table, brio_vector *vector)
{
    if (vector && is_live(table, vector, __func__))
        g_hash_table_remove(((BrioRun *)table)->vectors, vector);
}

static brio_vector *keep(brio_discrete *table, const char *name)
{
    brio_vector *handle = new_vector(table, BRIO_ALL_DOFS);
    brio_table_expect(table, name, __func__, "a name");
    handle->name = g_strdup(name);
    return handle;
}

static double *local_array(brio_discrete *table, brio_vector *handle, int64_t *count)
{
    const BrioVector *vector = is_live(table, handle, __func__) ? vector_of(table, handle) : NULL;
    if (count)
        *count = vector ? brio_vector_length(vector) : 0;
    return vector ? brio_vector_entries(vector) : NULL;
}

static void copy_entries(brio_discrete *table, brio_vector *to, const double *from,
                         brio_vector_kind from_kind)
{
    const BrioLayout *layout = brio_table_problem(table)->state->layout;
    int64_t count = 0;
    double *entries = local_array(table, to, &count);
    if (to->kind == from_kind)
        memmove(entries, from, count * sizeof(double));
    else if (to->kind == BRIO_UNKNOWNS)
        brio_layout_gather(layout, from, entries);
    else
        brio_layout_scatter(layout, from, entries);
}

static void copy(brio_discrete *table, brio_vector *to, brio_vector *from)
{
    if (is_live(table, to, __func__) && is_live(table, from, __func__))
        copy_entries(table, to, local_array(table, from, NULL), from->kind);
}

static void axpby(brio_discrete *table, double a, brio_vector *x, double b, brio_vector *y)
{
    if (is_live(table, y, __func__) && brio_handle_vector(table, x, y->kind, __func__))
        brio_vector_combine(vector_of(table, y), a, vector_of(table, x), b, vector_of(table, y));
}

static double dot(brio_discrete *table, brio_vector *x, brio_vector *y)
{
    if (!is_live(table, y, __func__) || !brio_handle_vector(table, x, y->kind, __func__))
        return NAN;
    return brio_vector_add_dot(0, vector_of(table, x), vector_of(table, y));
}

static double scaled_norm(brio_discrete *table, brio_vector *change)
{
    const BrioScales *scales = brio_table_problem(table)->newton->scales;
    const BrioVector *vector = brio_handle_vector(table, change, BRIO_UNKNOWNS, __func__);
    return scales && vector ? brio_scales_step_norm(scales, vector) : NAN;
}

static void get(brio_discrete *table, int age, brio_vector *vector)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    const bool is_held = age >= 0 && age <= discrete->state->past_count;
    if (!is_live(table, vector, __func__) ||
        !brio_table_expect(table, is_held, __func__, "an age from 0 to past_count"))
        return;
    g_autoptr(GError) ignored = NULL; /* the next residual reports it */
    if (age == 0 && vector->kind == BRIO_ALL_DOFS)
        brio_discrete_refresh(discrete, &ignored);
    copy_entries(table, vector, brio_state_past(discrete->state, age), BRIO_ALL_DOFS);
}

static void set(brio_discrete *table, brio_vector *vector)
{
    if (!is_live(table, vector, __func__))
        return;
    BrioDiscrete *discrete = brio_table_problem(table);
    const BrioLayout *layout = discrete->state->layout;
    const double *entries = local_array(table, vector, NULL);
    for (int i = 0; i < layout->unknown_count; i++) {
        const double value = entries[vector->kind == BRIO_UNKNOWNS ? i : layout->free_dofs[i]];
        discrete->is_predicted |= value != discrete->state->values[layout->free_dofs[i]];
        discrete->state->values[layout->free_dofs[i]] = value;
    }
    brio_discrete_touch(discrete);
}

static void change_pinned(brio_discrete *table, brio_vector *handle)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    const BrioVector *changes = brio_handle_vector(table, handle, BRIO_ALL_DOFS, __func__);
    if (changes)
        brio_vector_copy(brio_state_kept(discrete->state, BRIO_PINNED_CHANGES), changes);
    brio_discrete_outdate(discrete);
}

static brio_snapshot *save(brio_discrete *table)
{
    BrioState *snapshot = brio_state_copy(brio_table_problem(table)->state);
    g_hash_table_add(((BrioRun *)table)->snapshots, snapshot);
    return (brio_snapshot *)snapshot;
}

static bool is_saved(brio_discrete *table, const brio_snapshot *snapshot, const char *function)
{
    return brio_table_expect(table, g_hash_table_contains(((BrioRun *)table)->snapshots, snapshot), function,
                             "a snapshot that has not been freed");
}

static void restore(brio_discrete *table, brio_snapshot *snapshot)
{
    if (is_saved(table, snapshot, __func__) && brio_table_expect_idle(table, __func__))
        brio_discrete_restore(brio_table_problem(table), (const BrioState *)snapshot);
    brio_discrete_touch(brio_table_problem(table));
}

static void free_snapshot(brio_discrete *table, brio_snapshot *snapshot)
{
    if (snapshot && is_saved(table, snapshot, __func__))
        g_hash_table_remove(((BrioRun *)table)->snapshots, snapshot);
}

void brio_table_add_vectors(brio_discrete *table)
{
    table->new_vector = new_vector;
    table->free_vector = free_vector;
    table->keep = keep;
    table->local_array = local_array;
    table->copy = copy;
    table->axpby = axpby;
    table->dot = dot;
    table->scaled_norm = scaled_norm;
    table->get = get;
    table->set = set;
    table->change_pinned = change_pinned;
    table->save = save;
    table->restore = restore;
    table->free_snapshot = free_snapshot;
}
