/* The ranks' agreement on an outcome, by a reduction that a rank can stop waiting for. */
#define _POSIX_C_SOURCE 200809L
#include "roll-call.h"

#include <mpi.h>
#include <stdlib.h>
#include <time.h>

static const double PATIENCE_SECONDS = 5;

void roll_call_open(roll_call *roll, const brio_matrix *matrix)
{
    if (roll->is_open || matrix->rank_count <= 1)
        return;
    MPI_Comm own;
    MPI_Comm_dup(MPI_Comm_f2c(matrix->communicator), &own);
    *roll = (roll_call){true, MPI_Comm_c2f(own)};
}

void roll_call_close(roll_call *roll)
{
    int finished = 0;
    MPI_Finalized(&finished);
    if (roll->is_open && !finished) {
        MPI_Comm own = MPI_Comm_f2c(roll->communicator);
        MPI_Comm_free(&own);
    }
    roll->is_open = false;
}

static bool completes_in_time(MPI_Request request)
{
    const struct timespec pause = {.tv_nsec = 1000000};
    double deadline = MPI_Wtime() + PATIENCE_SECONDS;
    int done = 0;
    while (!done && MPI_Wtime() < deadline) {
        MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
        nanosleep(&pause, NULL);
    }
    return done;
}

static void end_all(MPI_Comm ranks, int rank, const outcome *own)
{
    if (own->kind == OUTCOME_NO_MEMORY)
        (void)fprintf(stderr,
                      "brio: the linear solver ran out of memory on rank %d. Use a coarser mesh or more "
                      "ranks, or raise the memory limit.\n",
                      rank);
    else
        (void)fprintf(stderr, "brio: the linear solver failed on rank %d: %s\n", rank, own->reason);
    MPI_Abort(ranks, EXIT_FAILURE);
}

void roll_call_agree(const roll_call *roll, outcome *own)
{
    if (!roll->is_open)
        return;
    MPI_Comm ranks = MPI_Comm_f2c(roll->communicator);
    int rank;
    int count;
    MPI_Comm_rank(ranks, &rank);
    MPI_Comm_size(ranks, &count);

    bool may_be_alone = own->kind != OUTCOME_DONE && own->kind != OUTCOME_REPORTED;
    int first_failed = may_be_alone ? rank : count;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, ranks, &request);
    if (may_be_alone && !completes_in_time(request))
        end_all(ranks, rank, own);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (first_failed < count)
        MPI_Bcast(own, sizeof *own, MPI_BYTE, first_failed, ranks);
}
