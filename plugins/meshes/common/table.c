/* A hash table with linear probing, at most two thirds full. */
#include "table.h"

#include <string.h>

bool table_init(struct table *table, struct pool *pool, int width, int64_t capacity)
{
    if (capacity >= INT32_MAX)
        return false;
    *table = (struct table){.width = width, .slot_count = 2};
    while (2 * table->slot_count <= 3 * (size_t)capacity)
        table->slot_count *= 2;
    table->keys = pool_take(pool, capacity, width * sizeof *table->keys);
    table->slots = pool_take(pool, table->slot_count, sizeof *table->slots);
    return table->keys && table->slots;
}

/* The slot that holds a key, or the empty one where it belongs. */
static int32_t *slot_of(const struct table *table, const int32_t *key)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15U;
    uint64_t hash = 0;
    for (int i = 0; i < table->width; i++) {
        hash = (hash + (uint32_t)key[i]) * golden_ratio;
        hash ^= hash >> 32;
    }
    for (hash = hash * golden_ratio >> 32;; hash++) {
        int32_t *slot = &table->slots[hash & (table->slot_count - 1)];
        if (*slot == 0)
            return slot;
        if (memcmp(&table->keys[(size_t)(*slot - 1) * table->width], key, table->width * sizeof *key) == 0)
            return slot;
    }
}

int table_find(const struct table *table, const int32_t *key)
{
    return table->count > 0 ? *slot_of(table, key) - 1 : -1;
}

int table_add(struct table *table, const int32_t *key)
{
    int32_t *slot = slot_of(table, key);
    if (*slot == 0) {
        memcpy(&table->keys[(size_t)table->count * table->width], key, table->width * sizeof *key);
        *slot = ++table->count;
    }
    return *slot - 1;
}

struct vertex_set vertex_set(const int64_t *vertices, unsigned mask)
{
    struct vertex_set set = {{-1, -1, -1, -1, -1, -1, -1, -1}};
    int count = 0;
    for (int v = 0; v < 8; v++) {
        if (!(mask >> v & 1))
            continue;
        int place = count++;
        for (; place > 0 && set.key[place - 1] > vertices[v]; place--)
            set.key[place] = set.key[place - 1];
        set.key[place] = (int32_t)vertices[v];
    }
    return set;
}
