/* The processes that solve one problem together. */
#include "base/communicator.h"

#include <dlfcn.h>
#include <string.h>

int brio_communicator_announced(void)
{
    static const char *const size_variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t i = 0; i < G_N_ELEMENTS(size_variables); i++)
        if (g_getenv(size_variables[i]))
            return (int)g_ascii_strtoll(g_getenv(size_variables[i]), NULL, 10);
    return 1;
}

bool brio_communicator_join(BrioCommunicator *communicator, const char *folder, GError **error)
{
    *communicator = (BrioCommunicator){.count = 1};
    if (!brio_communicator_expected())
        return true;
    g_autofree char *path = g_build_filename(folder, BRIO_TRANSPORT_FILE, NULL);
    /* Open MPI's own modules look for its symbols in the global scope. */
    void *module = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    communicator->transport = module ? dlsym(module, BRIO_TRANSPORT_SYMBOL) : NULL;
    if (!communicator->transport)
        return brio_refuse(error, NULL,
                           "this Brio cannot run on several ranks (%s). Install libopenmpi-dev and build "
                           "it again, or run it without mpirun.",
                           dlerror());
    if (!communicator->transport->start(&communicator->rank, &communicator->count, &communicator->handle))
        return brio_refuse(error, NULL, "MPI did not start. Run it without mpirun.");
    return true;
}

void brio_communicator_sum(const BrioCommunicator *communicator, double *numbers, int count)
{
    if (communicator->count > 1)
        communicator->transport->reduce(numbers, count, false);
}

void brio_communicator_max(const BrioCommunicator *communicator, double *numbers, int count)
{
    if (communicator->count > 1)
        communicator->transport->reduce(numbers, count, true);
}

void brio_communicator_share(const BrioCommunicator *communicator, void *items, size_t item_size,
                             const int64_t *starts)
{
    for (int rank = 0; communicator->count > 1 && rank < communicator->count; rank++)
        communicator->transport->broadcast((char *)items + starts[rank] * item_size,
                                           (starts[rank + 1] - starts[rank]) * item_size, rank);
}

bool brio_communicator_agree(const BrioCommunicator *communicator, bool succeeded, GError **error)
{
    /* The lowest rank that has failed has the largest count - rank, and sends its message to the others. */
    double from_last = succeeded ? 0 : communicator->count - communicator->rank;
    brio_communicator_max(communicator, &from_last, 1);
    if (from_last == 0 || communicator->count == 1)
        return succeeded;

    const int sender = communicator->count - (int)from_last;
    struct {
        int code;
        char text[2048];
    } message = {BRIO_ERROR_SOLVE, "another rank failed"};
    if (communicator->rank == sender && error && *error) {
        message.code = (*error)->code;
        g_strlcpy(message.text, (*error)->message, sizeof message.text);
    }
    communicator->transport->broadcast(&message, sizeof message, sender);
    g_clear_error(error);
    g_set_error_literal(error, BRIO_ERROR, message.code, message.text);
    return false;
}
