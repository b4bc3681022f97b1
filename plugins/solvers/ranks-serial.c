/* The collective operations of a single rank, without MPI. */
#include "ranks.h"

brio_status ranks_start(brio_context *context, const brio_matrix *matrix, int *communicator)
{
    (void)context;
    (void)matrix;
    *communicator = 0;
    return BRIO_OK;
}

void ranks_maximum(const brio_matrix *matrix, double *values, int64_t count)
{
    (void)matrix;
    (void)values;
    (void)count;
}

void ranks_sum(const brio_matrix *matrix, double *values, int64_t count)
{
    (void)matrix;
    (void)values;
    (void)count;
}

void ranks_gather(const brio_matrix *matrix, double *vector)
{
    (void)matrix;
    (void)vector;
}

void ranks_broadcast(const brio_matrix *matrix, double *vector)
{
    (void)matrix;
    (void)vector;
}
