/* What a [continuation] section asks for. */
#ifndef BRIO_SOLVE_CONTINUATION_H
#define BRIO_SOLVE_CONTINUATION_H

#include "solve/run.h"

typedef enum { BRIO_BY_PARAMETER, BRIO_BY_CONTROL, BRIO_BY_ARC_LENGTH } BrioContinuationMethod;

struct BrioContinuation {
    BrioOptions *options;
    BrioContinuationMethod method;
    BrioParameter *parameter;
    BrioNode control; /* what is stepped in place of the parameter, or NULL */
    BrioNode stop;    /* or NULL */
    const BrioField *plotted;
    double to; /* NaN if it has no end of its own */
    double step;
    double least_step;
    double most_step;
    int most_steps;
    bool stops_at_fold;
};

#endif
