/* A library to preload, which makes MUMPS fail.
 *
 * FAILING_MUMPS="JOB CODE COUNT" gives the error CODE to the first COUNT calls for that JOB. The calls go on
 * to the MUMPS of the plugin whose file FAILING_PLUGIN names. */
#include <brio/plugin.h>

#include <dlfcn.h>
#include <dmumps_c.h>
#include <stdlib.h>

typedef void entry_point(DMUMPS_STRUC_C *library);

BRIO_EXPORT void dmumps_c(DMUMPS_STRUC_C *library)
{
    static long failures;
    char *text = getenv("FAILING_MUMPS");
    void *plugin = dlopen(getenv("FAILING_PLUGIN"), RTLD_NOW);
    if (!text || !plugin)
        abort();
    const long job = strtol(text, &text, 10);
    const long code = strtol(text, &text, 10);
    const long count = strtol(text, &text, 10);

    entry_point *real = (entry_point *)dlsym(plugin, "dmumps_c");
    real(library);
    if (library->job != job || failures == count)
        return;
    failures++;
    library->infog[0] = (MUMPS_INT)code;
    for (int i = 0; library->job == 3 && i < library->n; i++) /* a failed solve spoils its right side */
        library->rhs[i] = 0;
}
