/* The collective operations over MPI, and its start for a single rank. */
#define _POSIX_C_SOURCE 200809L
#include "ranks.h"

#include "common.h"

#include <mpi.h>

/* MPI counts in an int, and takes a buffer as large as the message. */
enum { PIECE = 1 << 20 };

/* Open MPI aborts if it cannot map about this much as it starts. */
static const double START_BYTES = 300e6;

/* A process on its own needs no daemon, network or list of devices, which take 0.4 s to set up. */
static const char *const singleton_settings[][2] = {
    {"OMPI_MCA_ess_singleton_isolated", "1"},
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self"},
    {"HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio"},
};
enum { SETTING_COUNT = sizeof singleton_settings / sizeof *singleton_settings };

/* Present only in a process that LeakSanitizer watches. */
extern void __lsan_disable(void) __attribute__((weak));
extern void __lsan_enable(void) __attribute__((weak));

/* Open MPI leaks as it starts, in modules that it later unloads, so that no suppression can name them. */
static bool initialise_unwatched(void)
{
    if (__lsan_disable)
        __lsan_disable();
    int provided;
    bool started = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided) == MPI_SUCCESS;
    if (__lsan_enable)
        __lsan_enable();
    return started;
}

static void finish_mpi(void)
{
    int finished;
    MPI_Finalized(&finished);
    if (!finished)
        MPI_Finalize();
}

/* The settings are taken back, so that no child process inherits them. */
static bool start_mpi(void)
{
    bool launched = getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
    bool ours[SETTING_COUNT];
    for (int i = 0; i < SETTING_COUNT; i++) {
        ours[i] = !launched && !getenv(singleton_settings[i][0]);
        if (ours[i])
            setenv(singleton_settings[i][0], singleton_settings[i][1], 0);
    }
    bool started = initialise_unwatched();
    for (int i = 0; i < SETTING_COUNT; i++)
        if (ours[i])
            unsetenv(singleton_settings[i][0]);
    return started && atexit(finish_mpi) == 0;
}

brio_status ranks_start(brio_context *context, const brio_matrix *matrix, int *communicator)
{
    *communicator = matrix->communicator;
    if (matrix->rank_count > 1)
        return BRIO_OK;
    int started;
    int finished;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    if (!started && !has_room(START_BYTES))
        return fail_memory(context, matrix);
    if (finished || (!started && !start_mpi()))
        return brio_fail(context, "plugin",
                         "this solver needs MPI, which cannot be started; umfpack needs none");
    *communicator = MPI_Comm_c2f(MPI_COMM_SELF);
    return BRIO_OK;
}

static int piece_length(int64_t remaining)
{
    return remaining < PIECE ? (int)remaining : PIECE;
}

static void reduce(const brio_matrix *matrix, double *values, int64_t count, MPI_Op operation)
{
    for (int64_t done = 0; done < count; done += PIECE)
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece_length(count - done), MPI_DOUBLE, operation,
                      MPI_Comm_f2c(matrix->communicator));
}

void ranks_maximum(const brio_matrix *matrix, double *values, int64_t count)
{
    if (matrix->rank_count > 1)
        reduce(matrix, values, count, MPI_MAX);
}

void ranks_sum(const brio_matrix *matrix, double *values, int64_t count)
{
    if (matrix->rank_count > 1)
        reduce(matrix, values, count, MPI_SUM);
}

void ranks_gather(const brio_matrix *matrix, double *vector)
{
    if (matrix->rank_count <= 1)
        return;
    int64_t end = matrix->first_row + matrix->row_count;
    memset(vector, 0, matrix->first_row * sizeof *vector);
    memset(vector + end, 0, (matrix->order - end) * sizeof *vector);
    reduce(matrix, vector, matrix->order, MPI_SUM);
}

void ranks_broadcast(const brio_matrix *matrix, double *vector)
{
    if (matrix->rank_count <= 1)
        return;
    for (int64_t done = 0; done < matrix->order; done += PIECE)
        MPI_Bcast(vector + done, piece_length(matrix->order - done), MPI_DOUBLE, 0,
                  MPI_Comm_f2c(matrix->communicator));
}
