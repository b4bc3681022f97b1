/* The processes that solve one problem together. */
#include "base/team.h"

#include <dlfcn.h>
#include <string.h>

bool brio_team_expected(void)
{
    static const char *const size_variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t i = 0; i < G_N_ELEMENTS(size_variables); i++)
        if (g_getenv(size_variables[i]))
            return g_ascii_strtoll(g_getenv(size_variables[i]), NULL, 10) > 1;
    return false;
}

bool brio_team_join(BrioTeam *team, const char *folder, GError **error)
{
    *team = (BrioTeam){.count = 1};
    if (!brio_team_expected())
        return true;
    g_autofree char *path = g_build_filename(folder, BRIO_TRANSPORT_FILE, NULL);
    /* Open MPI's own modules look for its symbols in the global scope. */
    void *module = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    team->transport = module ? dlsym(module, BRIO_TRANSPORT_SYMBOL) : NULL;
    if (!team->transport)
        return brio_refuse(error, NULL,
                           "this Brio cannot run on several ranks (%s). Install libopenmpi-dev and build "
                           "it again, or run it without mpirun.",
                           dlerror());
    if (!team->transport->start(&team->rank, &team->count, &team->communicator))
        return brio_refuse(error, NULL, "MPI did not start. Run it without mpirun.");
    return true;
}

void brio_team_sum(const BrioTeam *team, double *numbers, int count)
{
    if (team->count > 1)
        team->transport->reduce(numbers, count, false);
}

void brio_team_max(const BrioTeam *team, double *numbers, int count)
{
    if (team->count > 1)
        team->transport->reduce(numbers, count, true);
}

void brio_team_share(const BrioTeam *team, void *items, size_t item_size, const int64_t *starts)
{
    for (int rank = 0; team->count > 1 && rank < team->count; rank++)
        team->transport->broadcast((char *)items + starts[rank] * item_size,
                                   (starts[rank + 1] - starts[rank]) * item_size, rank);
}

bool brio_team_agree(const BrioTeam *team, bool succeeded, GError **error)
{
    double from_last = succeeded ? 0 : team->count - team->rank;
    brio_team_max(team, &from_last, 1);
    if (from_last == 0 || team->count == 1)
        return succeeded;

    const int teller = team->count - (int)from_last;
    struct {
        int code;
        char text[2048];
    } message = {BRIO_ERROR_SOLVE, "another rank failed"};
    if (team->rank == teller && error && *error) {
        message.code = (*error)->code;
        g_strlcpy(message.text, (*error)->message, sizeof message.text);
    }
    team->transport->broadcast(&message, sizeof message, teller);
    g_clear_error(error);
    g_set_error_literal(error, BRIO_ERROR, message.code, message.text);
    return false;
}
