/* Allocations that are freed together, so that a failure has nothing to undo. */
#ifndef MESHES_POOL_H
#define MESHES_POOL_H

#include <stddef.h>

/* Empty when zeroed. */
struct pool {
    union chunk *last;
};

/* `count` zeroed items, or NULL if there is no memory for them. */
void *pool_take(struct pool *pool, size_t count, size_t size);

/* The first `length` characters of `text` as a string, or NULL. */
char *pool_copy(struct pool *pool, const char *text, size_t length);

void pool_free(struct pool *pool);

#endif
