/* The kernel's side of tracked numbers: their sparse gradients, and the functions that make them. */
#ifndef BRIO_PLUGIN_TAPE_H
#define BRIO_PLUGIN_TAPE_H

#include "base/error.h"

#include <brio/tracked.h>

typedef struct {
    int index; /* of an unknown; negative for the argument that a function is differentiated by */
    double weight;
} BrioSlope;

/* Its slopes ascend by index. */
typedef struct brio_gradient {
    int count;
    BrioSlope slopes[];
} BrioGradient;

/* Gradients live until the tape is rewound. The first failure sticks to the tape and gives NaN, so
 * that a long evaluation is checked once, at its end. */
typedef struct {
    brio_tape abi;
    void *system; /* whose values the functions read */
    GError *error;
    GError *offered; /* why a plugin's last call failed; it sticks only if the plugin then fails too */
    GPtrArray *blocks;
    guint block;
    size_t used;
    GArray *merged[2];

    bool remembers; /* see memo.h */
    guint64 openings;
    struct BrioMemo *memo;
} BrioTape;

void brio_tape_start(BrioTape *tape, void *system);
void brio_tape_clear(BrioTape *tape);
void brio_tape_rewind(BrioTape *tape);

/* Takes the error, unless the tape has one. Returns NaN. */
brio_tracked brio_tape_fail(BrioTape *tape, GError *error);

/* Hands over the tape's error, if it has one, and then returns false. */
bool brio_tape_check(BrioTape *tape, GError **error);

/* A number with slope 1 by one index. */
brio_tracked brio_tape_variable(BrioTape *tape, double value, int index);

/* Room for a gradient, which the caller fills. */
BrioGradient *brio_tape_gradient(BrioTape *tape, int count);

brio_tracked brio_tape_chain(brio_tape *tape, double value, int count, const brio_tracked *operands,
                             const double *partials);

/* A function behind a brio_function. */
typedef struct BrioFunction {
    brio_function abi;
    unsigned traits; /* the BrioTraits of all that it reads, its arguments aside */
    void (*evaluate)(struct BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                     brio_tracked *components);
    void *data;
    void *cache;     /* for `evaluate` to keep what it likes in */
    double spans[3]; /* the range of each argument, or 0 if that is not known */
} BrioFunction;

#endif
