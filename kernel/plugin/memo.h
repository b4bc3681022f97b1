/* Recent results of functions, for a time in which no value changes.
 *
 * The nodes of a moving block all ask for the same corners, and whole rows of them for the same point
 * of a wall. */
#ifndef BRIO_MEMO_H
#define BRIO_MEMO_H

#include "plugin/tape.h"

/* Between these two the tape is not rewound, and neither time nor any value changes. */
void brio_memo_open(BrioTape *tape);
void brio_memo_close(BrioTape *tape);

/* Evaluates the function, unless the memo is open and has the answer. */
void brio_memo_evaluate(BrioTape *tape, BrioFunction *function, const brio_tracked *arguments,
                        brio_tracked *components);

#endif
