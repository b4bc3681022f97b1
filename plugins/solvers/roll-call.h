/* Makes one rank's failure that of all, for a library that may give up on one rank while the others wait
 * for that rank inside it. */
#ifndef SOLVERS_ROLL_CALL_H
#define SOLVERS_ROLL_CALL_H

#include <brio/solver.h>

typedef enum {
    OUTCOME_DONE,
    OUTCOME_REPORTED, /* a failure that all ranks know of, and whose message is set */
    OUTCOME_NO_MEMORY,
    OUTCOME_BAD_PARAMETER,
    OUTCOME_ERROR,
} outcome_kind;

/* How a piece of work has ended on a rank. */
typedef struct outcome {
    outcome_kind kind;
    char reason[512]; /* for the last two kinds */
} outcome;

/* Starts as zeros. It has a communicator of its own, so that no call of the library's can match it. */
typedef struct roll_call {
    bool is_open;
    int communicator;
} roll_call;

/* All ranks call these two together. Neither does anything for a matrix on one rank. */
void roll_call_open(roll_call *roll, const brio_matrix *matrix);
void roll_call_close(roll_call *roll);

/* Replaces the outcome by that of the first rank that has failed, if any has. A rank that has failed on its
 * own waits a few seconds for the others; then it prints its reason and ends them all with status 1. */
void roll_call_agree(const roll_call *roll, outcome *own);

#endif
