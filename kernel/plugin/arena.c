/* Memory for sparse gradients, and their linear combinations. */
#include "plugin/arena.h"

#include <brio/host.h>

#include <string.h>

enum { BLOCK_BYTES = 1 << 16 };

BrioArena *brio_arena_new(void)
{
    BrioArena *arena = g_new0(BrioArena, 1);
    arena->blocks = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    for (int i = 0; i < 2; i++)
        arena->merged[i] = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    return arena;
}

void brio_arena_free(BrioArena *arena)
{
    g_ptr_array_unref(arena->blocks);
    for (int i = 0; i < 2; i++)
        g_array_unref(arena->merged[i]);
    g_free(arena->memo);
    g_free(arena);
}

BrioGradient *brio_arena_gradient(BrioArena *arena, int count)
{
    const size_t size = sizeof(BrioGradient) + count * sizeof(BrioSparseEntry);
    BrioArenaMark *mark = &arena->mark;
    for (;; *mark = (BrioArenaMark){mark->block + 1, 0}) {
        if (mark->block == arena->blocks->len)
            g_ptr_array_add(arena->blocks, g_byte_array_set_size(g_byte_array_new(), MAX(size, BLOCK_BYTES)));
        const GByteArray *block = arena->blocks->pdata[mark->block];
        if (mark->used + size <= block->len) {
            BrioGradient *gradient = (void *)(block->data + mark->used);
            mark->used += size;
            gradient->count = count;
            return gradient;
        }
    }
}

/* merged = sum + weight x gradient, by a merge of sorted lists. Returns its length. */
static int merge(int count, const BrioSparseEntry *sum, double weight, const BrioGradient *gradient,
                 BrioSparseEntry *merged)
{
    int length = 0;
    int i = 0;
    for (int j = 0; j < gradient->count; j++) {
        const BrioSparseEntry *added = &gradient->entries[j];
        while (i < count && sum[i].index < added->index)
            merged[length++] = sum[i++];
        const double so_far = i < count && sum[i].index == added->index ? sum[i++].weight : 0;
        merged[length++] = (BrioSparseEntry){added->index, so_far + weight * added->weight};
    }
    while (i < count)
        merged[length++] = sum[i++];
    return length;
}

const BrioGradient *brio_arena_combine(BrioArena *arena, int count, const brio_tracked *operands,
                                       const double *partials)
{
    guint most = 0;
    for (int i = 0; i < count; i++)
        most += operands[i].gradient ? operands[i].gradient->count : 0;
    if (most == 0)
        return NULL;
    for (int i = 0; i < 2; i++)
        if (arena->merged[i]->len < most)
            g_array_set_size(arena->merged[i], most);

    BrioSparseEntry *sum = (BrioSparseEntry *)arena->merged[0]->data;
    BrioSparseEntry *spare = (BrioSparseEntry *)arena->merged[1]->data;
    int length = 0;
    for (int i = 0; i < count; i++)
        if (operands[i].gradient) {
            BrioSparseEntry *merged = spare;
            length = merge(length, sum, partials[i], operands[i].gradient, merged);
            spare = sum;
            sum = merged;
        }
    BrioGradient *gradient = brio_arena_gradient(arena, length);
    memcpy(gradient->entries, sum, length * sizeof(BrioSparseEntry));
    return gradient;
}
