/* What the ranks that share a matrix do together. A solver links either ranks-mpi.c or, if it is
 * always given the whole matrix, ranks-serial.c. */
#ifndef SOLVERS_RANKS_H
#define SOLVERS_RANKS_H

#include <brio/solver.h>

/* Replaces each of the values by its largest on any rank. */
void ranks_maximum(const brio_matrix *matrix, double *values, int64_t count);

/* Whether the condition holds on some rank. */
static inline bool ranks_any(const brio_matrix *matrix, bool condition)
{
    double holds = condition;
    ranks_maximum(matrix, &holds, 1);
    return condition || holds > 0;
}

#endif
