/* Finding equal scatter maps by their hashes. */
#include "assembly/scatter.h"

#include <string.h>

/* Counts the map's entries from the least, which it stores. Returns a hash of them. */
static guint make_relative(guint32 *map, size_t count, guint32 *least)
{
    guint32 first = BRIO_NO_ENTRY;
    for (size_t i = 0; i < count; i++)
        first = MIN(first, map[i]);
    guint32 hash = 0;
    for (size_t i = 0; i < count; i++) {
        map[i] -= map[i] == BRIO_NO_ENTRY ? 0 : first;
        hash += map[i] * ((guint32)i * 2654435761U | 1);
    }
    *least = first == BRIO_NO_ENTRY ? 0 : first;
    return hash;
}

void brio_batches_share_maps(BrioBatches *batches)
{
    const size_t count = (size_t)batches->row_count * batches->column_count * batches->lanes->width;
    const size_t size = count * sizeof(guint32);
    g_autoptr(GHashTable) kept = g_hash_table_new(NULL, NULL); /* a hash -> the last map that had it */
    g_autofree size_t *offsets = g_new0(size_t, batches->count + 1);
    guint32 *end = batches->scatter_maps;
    for (int index = 0; index < batches->count; index++) {
        BrioBatch *batch = &batches->items[index];
        if (!batch->scatter_map)
            continue;
        const guint hash = make_relative(batch->scatter_map, count, &batch->first_entry);
        guint32 *twin = g_hash_table_lookup(kept, GUINT_TO_POINTER(hash));
        if (!twin || memcmp(twin, batch->scatter_map, size) != 0) {
            twin = memmove(end, batch->scatter_map, size);
            g_hash_table_insert(kept, GUINT_TO_POINTER(hash), twin);
            end += count;
        }
        offsets[index] = twin - batches->scatter_maps;
    }

    batches->scatter_maps = g_renew(guint32, batches->scatter_maps, end - batches->scatter_maps + 1);
    for (int index = 0; index < batches->count; index++)
        if (batches->items[index].scatter_map)
            batches->items[index].scatter_map = batches->scatter_maps + offsets[index];
}
