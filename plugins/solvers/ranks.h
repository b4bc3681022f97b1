/* What the ranks that share a matrix do together. A solver links either ranks-mpi.c or, if it is
 * always given the whole matrix, ranks-serial.c. */
#ifndef SOLVERS_RANKS_H
#define SOLVERS_RANKS_H

#include <brio/solver.h>

/* Stores the Fortran handle of the matrix's communicator. For a single rank it starts MPI if need
 * be, and then ends it when the process exits. */
brio_status ranks_start(brio_context *context, const brio_matrix *matrix, int *communicator);

/* Replaces each of the values by its largest on any rank. */
void ranks_maximum(const brio_matrix *matrix, double *values, int64_t count);

/* Replaces each of the values by its sum over the ranks. */
void ranks_sum(const brio_matrix *matrix, double *values, int64_t count);

/* Completes, on every rank, a global vector of which each has filled in its own rows. */
void ranks_gather(const brio_matrix *matrix, double *vector);

/* Copies the first rank's global vector to the others. */
void ranks_broadcast(const brio_matrix *matrix, double *vector);

/* Whether the condition holds on some rank. */
static inline bool ranks_any(const brio_matrix *matrix, bool condition)
{
    double holds = condition;
    ranks_maximum(matrix, &holds, 1);
    return condition || holds > 0;
}

#endif
