/* A hash table that numbers its keys 0, 1, 2, ... in the order in which they come. */
#ifndef MESHES_TABLE_H
#define MESHES_TABLE_H

#include "pool.h"

#include <stdbool.h>
#include <stdint.h>

struct table {
    int width; /* words in a key */
    int count;
    int32_t *keys;
    int32_t *slots; /* a key's number plus 1, or 0 */
    size_t slot_count;
};

/* Makes room for `capacity` different keys. The caller must add no more. */
bool table_init(struct table *table, struct pool *pool, int width, int64_t capacity);

/* The number of a key, or -1. A zeroed table holds none. */
int table_find(const struct table *table, const int32_t *key);

/* The number of a key: the old `count` if it is new. */
int table_add(struct table *table, const int32_t *key);

/* Names an edge, a face or a cell by its vertices, whatever their order. */
struct vertex_set {
    int32_t key[8]; /* ascending, then -1 */
};

/* The set of those vertices[v] for which bit v of `mask` is set. */
struct vertex_set vertex_set(const int64_t *vertices, unsigned mask);

#endif
