/* The module that gives the kernel MPI. */
#include "base/transport.h"

#include <mpi.h>
#include <stdlib.h>

enum { LONGEST_MESSAGE = 1 << 30 };

static void finish(void)
{
    int finished = 0;
    MPI_Finalized(&finished);
    if (!finished)
        MPI_Finalize();
}

static bool start(int *rank, int *count, int *communicator)
{
    int started = 0;
    int threading = 0;
    MPI_Initialized(&started);
    if (!started && MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading) != MPI_SUCCESS)
        return false;
    if (!started && atexit(finish) != 0)
        return false;
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, count);
    *communicator = MPI_Comm_c2f(MPI_COMM_WORLD);
    return true;
}

static void reduce(double *numbers, int count, bool largest)
{
    MPI_Allreduce(MPI_IN_PLACE, numbers, count, MPI_DOUBLE, largest ? MPI_MAX : MPI_SUM, MPI_COMM_WORLD);
}

static void broadcast(void *bytes, size_t length, int root)
{
    for (size_t sent = 0; sent < length; sent += LONGEST_MESSAGE) {
        const size_t part = length - sent < LONGEST_MESSAGE ? length - sent : LONGEST_MESSAGE;
        MPI_Bcast((char *)bytes + sent, (int)part, MPI_BYTE, root, MPI_COMM_WORLD);
    }
}

__attribute__((visibility("default"))) const BrioTransport brio_transport = {start, reduce, broadcast};
