/* The collective operations of a single rank, without MPI. */
#include "ranks.h"

void ranks_maximum(const brio_matrix *matrix, double *values, int64_t count)
{
    (void)matrix;
    (void)values;
    (void)count;
}
