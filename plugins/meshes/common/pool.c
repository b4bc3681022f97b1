/* Allocations that are freed together. */
#include "pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

union chunk {
    union chunk *previous;
    max_align_t alignment;
};

void *pool_take(struct pool *pool, size_t count, size_t size)
{
    if (size > 0 && count > (PTRDIFF_MAX - sizeof(union chunk)) / size)
        return NULL;
    union chunk *chunk = calloc(1, sizeof *chunk + count * size);
    if (!chunk)
        return NULL;
    chunk->previous = pool->last;
    pool->last = chunk;
    return chunk + 1;
}

char *pool_copy(struct pool *pool, const char *text, size_t length)
{
    char *copy = pool_take(pool, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

void pool_free(struct pool *pool)
{
    while (pool->last) {
        union chunk *chunk = pool->last;
        pool->last = chunk->previous;
        free(chunk);
    }
}
