/* The values of a problem, and the computing of those that depend on others. */
#include "system/store.h"

#include <string.h>

void brio_store_start(BrioStore *store)
{
    *store = (BrioStore){.level_count = 1};
    store->dependents = g_array_new(FALSE, FALSE, sizeof(BrioDependent));
    store->masters = g_array_new(FALSE, FALSE, sizeof(BrioSlope));
}

void brio_store_clear(BrioStore *store)
{
    for (int level = 0; level < store->level_count; level++)
        g_free(store->levels[level]);
    for (int order = 1; order <= 2; order++)
        g_free(store->past[order]);
    g_free(store->links);
    g_free(store->free_values);
    g_array_unref(store->dependents);
    g_array_unref(store->masters);
}

int brio_store_grow(BrioStore *store, int count)
{
    const int first = store->count;
    store->count += count;
    if (store->count > store->capacity) {
        store->capacity = store->count + store->count / 64 + 64;
        store->levels[0] = g_renew(double, store->levels[0], store->capacity);
        store->links = g_renew(int, store->links, store->capacity);
    }
    for (int value = first; value < store->count; value++) {
        store->levels[0][value] = 0;
        store->links[value] = BRIO_FIXED;
    }
    return first;
}

void brio_store_add_history(BrioStore *store, int past_count)
{
    if (past_count == 0)
        return;
    store->level_count = past_count + 3;
    for (int level = 1; level < store->level_count; level++)
        store->levels[level] = g_new0(double, store->count);
    for (int order = 1; order <= 2; order++)
        store->past[order] = g_new0(double, store->count);
}

void brio_store_depend(BrioStore *store, BrioDependent dependent, const BrioSlope *masters)
{
    dependent.first_master = (int)store->masters->len;
    dependent.changes |= dependent.master_count > 0;
    g_array_append_vals(store->masters, masters, dependent.master_count);
    BrioDependent *earlier = brio_store_dependent(store, dependent.value);
    if (earlier) {
        *earlier = dependent;
        return;
    }
    store->links[dependent.value] = -2 - (int)store->dependents->len;
    g_array_append_val(store->dependents, dependent);
}

void brio_store_copy_free(const BrioStore *store, double *values)
{
    for (int equation = 0; equation < store->free_count; equation++)
        values[equation] = store->levels[0][store->free_values[equation]];
}

void brio_store_outdate(BrioStore *store, bool all)
{
    for (guint i = 0; i < store->dependents->len; i++) {
        BrioDependent *dependent = &g_array_index(store->dependents, BrioDependent, i);
        if (all || dependent->changes || dependent->stage != BRIO_DONE)
            dependent->stage = BRIO_UNTOUCHED;
        dependent->gradient = dependent->rows = NULL;
        dependent->has_rows = false;
    }
}

void brio_store_settle(BrioStore *store, int value, brio_tracked result)
{
    BrioDependent *dependent = brio_store_dependent(store, value);
    store->levels[0][value] = result.value;
    dependent->gradient = result.gradient;
    dependent->stage = BRIO_DONE;
}

static brio_tracked compute(BrioStore *store, BrioTape *tape, const BrioDependent *dependent)
{
    const int count = dependent->master_count + 1;
    g_autofree brio_tracked *parts = g_new(brio_tracked, count);
    g_autofree double *weights = g_new(double, count);
    parts[0] = dependent->rule ? dependent->rule(tape, dependent) : brio_constant(0);
    weights[0] = dependent->scale;
    double sum = weights[0] * parts[0].value;
    for (int i = 1; i < count; i++) {
        const BrioSlope *master = &g_array_index(store->masters, BrioSlope, dependent->first_master + i - 1);
        parts[i] = brio_store_read(store, tape, master->index);
        weights[i] = master->weight;
        sum += weights[i] * parts[i].value;
    }
    return count == 1 && weights[0] == 1 ? parts[0] : brio_chain(&tape->abi, sum, count, parts, weights);
}

brio_tracked brio_store_read(BrioStore *store, BrioTape *tape, int value)
{
    BrioDependent *dependent = brio_store_dependent(store, value);
    if (!dependent && store->links[value] == BRIO_FIXED)
        return brio_constant(store->levels[0][value]);
    if (!dependent)
        return brio_tape_variable(tape, store->levels[0][value], store->links[value]);

    if (dependent->stage == BRIO_BEGUN) {
        GError *error = NULL;
        brio_refuse(
            &error, dependent->field->section->place,
            "a value of %s is defined by itself, through a condition, a quantity or the mesh's motion. "
            "Break the cycle with an [unknown] and its residual.",
            dependent->field->name);
        return brio_tape_fail(tape, error);
    }
    if (dependent->stage == BRIO_UNTOUCHED) {
        dependent->stage = BRIO_BEGUN;
        brio_store_settle(store, value, compute(store, tape, dependent));
    }
    return (brio_tracked){store->levels[0][value], dependent->gradient};
}

static brio_tracked rows_of(BrioStore *store, BrioTape *tape, int value)
{
    BrioDependent *dependent = brio_store_dependent(store, value);
    if (!dependent)
        return store->links[value] == BRIO_FIXED ? brio_constant(0)
                                                 : brio_tape_variable(tape, 0, store->links[value]);
    if (!dependent->has_rows) {
        dependent->has_rows = true;
        brio_tracked sum = {0, dependent->rows};
        for (int i = 0; i < dependent->master_count; i++) {
            const BrioSlope *master = &g_array_index(store->masters, BrioSlope, dependent->first_master + i);
            sum = brio_tracked_add(&tape->abi, sum, master->weight, rows_of(store, tape, master->index));
        }
        dependent->rows = sum.gradient;
    }
    return (brio_tracked){0, dependent->rows};
}

void brio_store_find_rows(BrioStore *store, BrioTape *tape)
{
    for (guint i = 0; i < store->dependents->len; i++)
        rows_of(store, tape, g_array_index(store->dependents, BrioDependent, i).value);
}
