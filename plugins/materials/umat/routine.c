/* Loading a UMAT, and calling it. */
#include "routine.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_LENGTH = 80 };

/* Fortran passes everything by its address, and then the length of the text. */
typedef void Umat(double *stress, double *statev, double *ddsdde, double *sse, double *spd, double *scd,
                  double *rpl, double *ddsddt, double *drplde, double *drpldt, double *stran, double *dstran,
                  double *time, double *dtime, double *temp, double *dtemp, double *predef, double *dpred,
                  const char *cmname, int *ndi, int *nshr, int *ntens, int *nstatv, double *props,
                  int *nprops, double *coords, double *drot, double *pnewdt, double *celent, double *dfgrd0,
                  double *dfgrd1, int *noel, int *npt, int *layer, int *kspt, int *jstep, int *kinc,
                  size_t cmname_length);

struct Routine {
    void *library;
    Umat *umat;
    char name[NAME_LENGTH];
    double *properties;
    int property_count;
    int state_count;
    bool is_thread_safe;
};

/* Sections that load one library share its COMMON blocks, so they share the lock too. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static brio_status open_library(brio_context *context, Routine *routine)
{
    const char *file = brio_option_text(context, "library");
    const size_t size = strlen(file) + sizeof "./";
    char *path = malloc(size);
    if (!path)
        return brio_fail(context, NULL, "out of memory");
    (void)snprintf(path, size, "%s%s", file[0] == '/' ? "" : "./", file); /* or dlopen would search for it */
    routine->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    free(path);
    if (!routine->library)
        return brio_fail(
            context, "library",
            "%s. Build it with gfortran -shared -fPIC, and with Brio's umat/utilities.c if it calls "
            "ROTSIG, SINV, SPRINC, SPRIND or XIT.",
            dlerror());
    const char *symbol = brio_option_text(context, "symbol");
    void *address = dlsym(routine->library, symbol);
    memcpy((void *)&routine->umat, (const void *)&address, sizeof address);
    if (!address)
        return brio_fail(context, "library",
                         "%s has no routine %s. Set \"symbol\" to its name, as nm -D shows it.", file,
                         symbol);
    return BRIO_OK;
}

brio_status routine_load(brio_context *context, void **self)
{
    Routine *routine = calloc(1, sizeof *routine);
    if (!routine)
        return brio_fail(context, NULL, "out of memory");
    *self = routine;
    routine->is_thread_safe = brio_option_number(context, "thread-safe") != 0;
    routine->state_count = (int)brio_option_number(context, "state-variables");
    if (routine->state_count < 0 || routine->state_count > MOST_STATE_VARIABLES)
        return brio_fail(context, "state-variables", "state-variables is %d, but must be from 0 to %d.",
                         routine->state_count, MOST_STATE_VARIABLES);

    const char *name = brio_option_text(context, "name");
    memset(routine->name, ' ', NAME_LENGTH);
    for (int i = 0; i < NAME_LENGTH && name[i]; i++)
        routine->name[i] = (char)(name[i] >= 'a' && name[i] <= 'z' ? name[i] - 'a' + 'A' : name[i]);

    routine->property_count = brio_option_numbers(context, "properties", 0, NULL);
    routine->properties = calloc(routine->property_count + 1, sizeof(double));
    if (!routine->properties)
        return brio_fail(context, NULL, "out of memory");
    brio_option_numbers(context, "properties", routine->property_count, routine->properties);
    return open_library(context, routine);
}

void routine_free(void *self)
{
    Routine *routine = self;
    if (routine->library)
        dlclose(routine->library);
    free(routine->properties);
    free(routine);
}

int routine_state_count(const Routine *routine)
{
    return routine->state_count;
}

bool routine_call(const Routine *routine, Increment *at)
{
    struct {
        double rpl, drplde[6], drpldt, predef, dpred, time[2], pnewdt, celent;
        int ndi, nshr, ntens, nstatv, nprops, noel, npt, layer, kspt, jstep[4];
    } the = {.time = {at->time, at->time},
             .pnewdt = 1e36,
             .celent = at->celent,
             .ndi = 3,
             .nshr = 3,
             .ntens = 6,
             .nstatv = routine->state_count,
             .nprops = routine->property_count,
             .noel = 1,
             .npt = 1,
             .layer = 1,
             .kspt = 1,
             .jstep = {1, 1, at->is_large, 0}};
    if (!routine->is_thread_safe)
        pthread_mutex_lock(&lock);
    routine->umat(at->stress, at->statev, *at->ddsdde, &at->energies[0], &at->energies[1], &at->energies[2],
                  &the.rpl, at->ddsddt, the.drplde, &the.drpldt, at->stran, at->dstran, the.time, &at->dtime,
                  &at->temp, &at->dtemp, &the.predef, &the.dpred, routine->name, &the.ndi, &the.nshr,
                  &the.ntens, &the.nstatv, routine->properties, &the.nprops, at->coords, *at->drot,
                  &the.pnewdt, &the.celent, *at->dfgrd0, *at->dfgrd1, &the.noel, &the.npt, &the.layer,
                  &the.kspt, the.jstep, &at->kinc, NAME_LENGTH);
    if (!routine->is_thread_safe)
        pthread_mutex_unlock(&lock);
    return !(the.pnewdt < 1);
}
