/* The gradient arena: memory for the sparse gradients of forward-mode differentiation.
 *
 * It owns blocks of bytes, which it hands out in order. All gradients die together when it is rewound. */
#pragma once

#include <glib.h>

typedef struct {
    int index; /* of an unknown; negative for the argument that a function is differentiated by */
    double weight;
} BrioSparseEntry;

/* Its entries ascend by index. */
typedef struct brio_gradient {
    int count;
    BrioSparseEntry entries[];
} BrioGradient;

/* A number as a weighted sum of unknowns, to first order. It owns nothing. */
typedef struct {
    int count;
    const BrioSparseEntry *entries;
} BrioExpansion;

static inline BrioExpansion brio_gradient_expansion(const BrioGradient *gradient)
{
    return gradient ? (BrioExpansion){gradient->count, gradient->entries} : (BrioExpansion){0, NULL};
}

/* Where the next gradient goes. Setting it back frees those made since. */
typedef struct {
    guint block;
    size_t used;
} BrioArenaMark;

typedef struct {
    GPtrArray *blocks;
    BrioArenaMark mark;
    GArray *merged[2];     /* scratch for brio_arena_combine() */
    struct BrioMemo *memo; /* see memo.h */
    guint64 memo_openings;
} BrioArena;

BrioArena *brio_arena_new(void);
void brio_arena_free(BrioArena *arena);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioArena, brio_arena_free)

/* A gradient whose entries the caller fills in. */
BrioGradient *brio_arena_gradient(BrioArena *arena, int count);

/* The sum of partials[i] x the gradient of operands[i]; NULL if none has a gradient. */
struct brio_tracked;
const BrioGradient *brio_arena_combine(BrioArena *arena, int count, const struct brio_tracked *operands,
                                       const double *partials);
