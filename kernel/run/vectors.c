/* Handles on vectors, which outlive the layouts that their entries are for. */
#include "run/vectors.h"

#include <string.h>

void brio_handle_free(brio_vector *handle)
{
    g_clear_pointer(&handle->own, brio_vector_free);
    g_free(handle->name);
    g_free(handle);
}

BrioVector *brio_handle_vector(const BrioRun *run, brio_vector *handle)
{
    BrioState *state = run->discrete->state;
    if (handle->name)
        return brio_state_kept(state, handle->name);
    if (!handle->own || handle->layout_count != run->discrete->layout_count) {
        g_clear_pointer(&handle->own, brio_vector_free);
        handle->own = brio_vector_new(handle->kind == BRIO_UNKNOWNS ? state->layout->unknown_count
                                                                    : state->layout->dof_count);
        handle->layout_count = run->discrete->layout_count;
    }
    return handle->own;
}

static brio_vector *new_vector(brio_discrete *table, brio_vector_kind kind)
{
    brio_vector *handle = g_new0(brio_vector, 1);
    handle->kind = kind;
    g_ptr_array_add(((BrioRun *)table)->vectors, handle);
    return handle;
}

static void free_vector(brio_discrete *table, brio_vector *vector)
{
    g_ptr_array_remove_fast(((BrioRun *)table)->vectors, vector);
}

static brio_vector *keep(brio_discrete *table, const char *name)
{
    brio_vector *handle = new_vector(table, BRIO_ALL_DOFS);
    handle->name = g_strdup(name);
    return handle;
}

static double *local_array(brio_discrete *table, brio_vector *handle, int64_t *count)
{
    const BrioVector *vector = brio_handle_vector((BrioRun *)table, handle);
    if (count)
        *count = brio_vector_length(vector);
    return brio_vector_entries(vector);
}

static void copy_entries(const brio_discrete *table, double *to, brio_vector_kind to_kind, const double *from,
                         brio_vector_kind from_kind)
{
    const BrioLayout *layout = ((const BrioRun *)table)->discrete->state->layout;
    if (to_kind == from_kind)
        memmove(to, from,
                (to_kind == BRIO_UNKNOWNS ? layout->unknown_count : layout->dof_count) * sizeof(double));
    else if (to_kind == BRIO_UNKNOWNS)
        brio_layout_gather(layout, from, to);
    else
        brio_layout_scatter(layout, from, to);
}

static void copy(brio_discrete *table, brio_vector *to, brio_vector *from)
{
    copy_entries(table, local_array(table, to, NULL), to->kind, local_array(table, from, NULL), from->kind);
}

static void axpby(brio_discrete *table, double a, brio_vector *x, double b, brio_vector *y)
{
    BrioVector *sum = brio_handle_vector((BrioRun *)table, y);
    brio_vector_combine(sum, a, brio_handle_vector((BrioRun *)table, x), b, sum);
}

static double dot(brio_discrete *table, brio_vector *x, brio_vector *y)
{
    return brio_vector_add_dot(0, brio_handle_vector((BrioRun *)table, x),
                               brio_handle_vector((BrioRun *)table, y));
}

static double scaled_norm(brio_discrete *table, brio_vector *change)
{
    const BrioScales *scales = ((BrioRun *)table)->discrete->newton->scales;
    return scales && change->kind == BRIO_UNKNOWNS
               ? brio_scales_step_norm(scales, brio_handle_vector((BrioRun *)table, change))
               : NAN;
}

static void get(brio_discrete *table, int age, brio_vector *vector)
{
    const BrioState *state = ((BrioRun *)table)->discrete->state;
    copy_entries(table, local_array(table, vector, NULL), vector->kind,
                 brio_state_past(state, CLAMP(age, 0, state->past_count)), BRIO_ALL_DOFS);
}

static void set(brio_discrete *table, brio_vector *vector)
{
    BrioDiscrete *discrete = ((BrioRun *)table)->discrete;
    const BrioLayout *layout = discrete->state->layout;
    const double *entries = local_array(table, vector, NULL);
    for (int i = 0; i < layout->unknown_count; i++) {
        const double value = entries[vector->kind == BRIO_UNKNOWNS ? i : layout->free_dofs[i]];
        discrete->is_predicted |= value != discrete->state->values[layout->free_dofs[i]];
        discrete->state->values[layout->free_dofs[i]] = value;
    }
    brio_discrete_touch(discrete);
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
}
