/* The kernel's side of a plugin's brio_tape and brio_function: one evaluation in tracked numbers. */
#pragma once

#include "base/error.h"
#include "plugin/arena.h"

#include <brio/tracked.h>

/* It owns its errors, and borrows the arena. The first failure sticks to it and gives NaN, so that a long
 * evaluation is checked once, at its end. */
typedef struct {
    brio_tape abi;
    BrioArena *arena;
    GError *error;
    GError *offered;      /* why a plugin's last call failed; it sticks only if the plugin then fails too */
    guint64 memo_opening; /* 0 unless the memo is open */
} BrioTape;

static inline void brio_tape_clear(BrioTape *tape)
{
    g_clear_error(&tape->error);
    g_clear_error(&tape->offered);
}

/* Takes the error, unless the tape has one. Returns NaN. */
static inline brio_tracked brio_tape_fail(BrioTape *tape, GError *error)
{
    if (tape->error)
        g_error_free(error);
    else
        tape->error = error;
    return brio_constant(NAN);
}

/* Hands over the tape's error, if it has one, and then returns false. */
static inline bool brio_tape_check(BrioTape *tape, GError **error)
{
    if (!tape->error)
        return true;
    g_propagate_error(error, g_steal_pointer(&tape->error));
    return false;
}

/* A number whose derivative by one index is 1. */
static inline brio_tracked brio_tape_variable(BrioTape *tape, double value, int index)
{
    BrioGradient *gradient = brio_arena_gradient(tape->arena, 1);
    gradient->entries[0] = (BrioSparseEntry){index, 1};
    return (brio_tracked){value, gradient};
}

typedef struct BrioFunction BrioFunction;
typedef void BrioFunctionEvaluator(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                                   brio_tracked *components);

/* A formula, a geometry object or a field, as a function of a few arguments. */
struct BrioFunction {
    brio_function abi;
    unsigned traits; /* the BrioTraits of all that it reads, its arguments aside */
    BrioFunctionEvaluator *evaluate;
    void *data;          /* for `evaluate` */
    GPtrArray *formulas; /* its components' expressions, which it owns; NULL unless it is a formula */
    double spans[3];     /* the range of each argument, or 0 if that is not known */
    BrioFunction *piece; /* NULL, or a function of an axis and its argument that changes at each kink */
};
