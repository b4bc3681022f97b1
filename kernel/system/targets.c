/* Sharing the maps from cells' matrices to the Jacobian's entries.
 *
 * Counted from a batch's first entry, the map is the same wherever the mesh is regular. One copy then
 * serves, and stays in the cache. */
#include "system/batches.h"

#include <string.h>

/* Counts the targets from the least, which it stores. Returns a hash of them. */
static guint make_relative(guint32 *targets, size_t count, guint32 *least)
{
    guint32 first = BRIO_NO_ENTRY;
    for (size_t i = 0; i < count; i++)
        first = MIN(first, targets[i]);
    guint32 hash = 0;
    for (size_t i = 0; i < count; i++) {
        targets[i] -= targets[i] == BRIO_NO_ENTRY ? 0 : first;
        hash += targets[i] * ((guint32)i * 2654435761U | 1);
    }
    *least = first == BRIO_NO_ENTRY ? 0 : first;
    return hash;
}

void brio_batches_share_targets(BrioBatches *batches)
{
    const size_t count =
        (size_t)batches->row_count * batches->column_count * batches->system->model->lanes->width;
    const size_t size = count * sizeof(guint32);
    g_autoptr(GHashTable) kept = g_hash_table_new(NULL, NULL); /* a hash -> the last map that had it */
    g_autofree size_t *places = g_new0(size_t, batches->batches->len + 1);
    guint32 *end = batches->targets;
    for (guint index = 0; index < batches->batches->len; index++) {
        BrioBatch *batch = &g_array_index(batches->batches, BrioBatch, index);
        if (!batch->targets)
            continue;
        const guint hash = make_relative(batch->targets, count, &batch->first_entry);
        guint32 *twin = g_hash_table_lookup(kept, GUINT_TO_POINTER(hash));
        if (!twin || memcmp(twin, batch->targets, size) != 0) {
            twin = memmove(end, batch->targets, size);
            g_hash_table_insert(kept, GUINT_TO_POINTER(hash), twin);
            end += count;
        }
        places[index] = twin - batches->targets;
    }

    batches->targets = g_renew(guint32, batches->targets, end - batches->targets + 1);
    for (guint index = 0; index < batches->batches->len; index++) {
        BrioBatch *batch = &g_array_index(batches->batches, BrioBatch, index);
        batch->targets = batch->targets ? batches->targets + places[index] : NULL;
    }
}
