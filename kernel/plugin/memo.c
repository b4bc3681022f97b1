/* Recent results of functions, in a table where a newer one takes the place of an older. */
#include "plugin/memo.h"

#include <string.h>

enum { SLOT_BITS = 9, MOST_COMPONENTS = 3 };

typedef struct {
    const BrioFunction *function;
    guint64 opening;
    guint64 arguments[3]; /* their bits */
} Question;

typedef struct {
    Question question;
    brio_tracked components[MOST_COMPONENTS];
} Slot;

struct BrioMemo {
    Slot slots[1 << SLOT_BITS];
};

void brio_memo_open(BrioTape *tape)
{
    tape->memo_opening = ++tape->arena->memo_openings;
}

/* The slot for the question; NULL if an argument has a gradient, which the answer would depend on. */
static Slot *pose(BrioTape *tape, const brio_tracked *arguments, Question *question)
{
    guint64 hash = (guintptr)question->function * 0x9e3779b97f4a7c15U;
    for (int k = 0; k < question->function->abi.argument_count; k++) {
        if (arguments[k].gradient)
            return NULL;
        memcpy(&question->arguments[k], &arguments[k].value, sizeof(double));
        hash = (hash ^ question->arguments[k] ^ question->arguments[k] >> 32) * 0x9e3779b97f4a7c15U;
    }
    if (!tape->arena->memo)
        tape->arena->memo = g_new0(struct BrioMemo, 1);
    return &tape->arena->memo->slots[hash >> (64 - SLOT_BITS)];
}

void brio_memo_evaluate(BrioTape *tape, BrioFunction *function, const brio_tracked *arguments,
                        brio_tracked *components)
{
    const int count = function->abi.component_count;
    Question question = {function, tape->memo_opening, {0}};
    Slot *slot = tape->memo_opening && count <= MOST_COMPONENTS ? pose(tape, arguments, &question) : NULL;
    if (slot && memcmp(&slot->question, &question, sizeof question) == 0) {
        memcpy(components, slot->components, count * sizeof *components);
        return;
    }
    function->evaluate(function, tape, arguments, components);
    if (slot && !tape->error) {
        slot->question = question;
        memcpy(slot->components, components, count * sizeof *components);
    }
}
