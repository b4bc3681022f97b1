/* Recent results of functions, for a time in which no value changes.
 *
 * The nodes of a moving block all ask for the same corners, and whole rows of them for the same point
 * of a wall. */
#pragma once

#include "plugin/tape.h"

/* Call it only if, for as long as the tape lasts, its arena is not rewound and no time or dof changes. */
void brio_memo_open(BrioTape *tape);

/* Evaluates the function, unless the memo is open and has the answer. */
void brio_memo_evaluate(BrioTape *tape, BrioFunction *function, const brio_tracked *arguments,
                        brio_tracked *components);
