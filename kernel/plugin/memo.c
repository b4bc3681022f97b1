/* Recent results of functions, in a table where a newer one takes the place of an older. */
#include "plugin/memo.h"

#include <string.h>

enum { SLOT_BITS = 9, MOST_COMPONENTS = 3 };

typedef struct {
    const BrioFunction *function;
    guint64 opening;
    guint64 arguments[3]; /* their bits */
} Key;

typedef struct {
    Key key;
    brio_tracked components[MOST_COMPONENTS];
} Slot;

struct BrioMemo {
    Slot slots[1 << SLOT_BITS];
};

void brio_memo_open(BrioTape *tape)
{
    tape->memo_opening = ++tape->arena->memo_openings;
}

/* The slot for the key; NULL if an argument has a gradient, which the result would depend on. */
static Slot *find_slot(BrioTape *tape, const brio_tracked *arguments, Key *key)
{
    guint64 hash = (guintptr)key->function * 0x9e3779b97f4a7c15U;
    for (int k = 0; k < key->function->abi.argument_count; k++) {
        if (arguments[k].gradient)
            return NULL;
        memcpy(&key->arguments[k], &arguments[k].value, sizeof(double));
        hash = (hash ^ key->arguments[k] ^ key->arguments[k] >> 32) * 0x9e3779b97f4a7c15U;
    }
    if (!tape->arena->memo)
        tape->arena->memo = g_new0(struct BrioMemo, 1);
    return &tape->arena->memo->slots[hash >> (64 - SLOT_BITS)];
}

void brio_memo_evaluate(BrioTape *tape, BrioFunction *function, const brio_tracked *arguments,
                        brio_tracked *components)
{
    const int count = function->abi.component_count;
    Key key = {function, tape->memo_opening, {0}};
    Slot *slot = tape->memo_opening && count <= MOST_COMPONENTS ? find_slot(tape, arguments, &key) : NULL;
    if (slot && memcmp(&slot->key, &key, sizeof key) == 0) {
        memcpy(components, slot->components, count * sizeof *components);
        return;
    }
    function->evaluate(function, tape, arguments, components);
    if (slot && !tape->error) {
        slot->key = key;
        memcpy(slot->components, components, count * sizeof *components);
    }
}
