/* Care of what runs beneath a solver's library: the BLAS, OpenMP and the heap. */
#ifndef SOLVERS_RUNTIME_H
#define SOLVERS_RUNTIME_H

#include "common.h"

#include <malloc.h>

/* Each is present only if the library uses it. */
extern int omp_get_max_active_levels(void) __attribute__((weak));
extern void omp_set_max_active_levels(int levels) __attribute__((weak));
extern void blas_memory_free(void *buffer) __attribute__((weak));
extern void *blas_memory_alloc(int position) __attribute__((weak));

/* OpenBLAS maps a buffer of 128 MB when it first needs one, and tries for ever if there is no room.
 * This has it do so while failure can still be reported; it keeps the buffer for later calls. */
static inline bool prepare_blas(void)
{
    static __thread bool prepared;
    if (prepared || !blas_memory_alloc || !blas_memory_free)
        return true;
    prepared = has_room(140e6);
    if (prepared)
        blas_memory_free(blas_memory_alloc(0));
    return prepared;
}

/* Sets how deeply OpenMP loops may run in parallel, 0 for not at all, and returns the former depth.
 * CHOLMOD starts four threads and SuperLU_DIST one for each core on every rank, whatever else runs,
 * and they spin between loops that are too short to gain. The BLAS does the real work. */
static inline int swap_openmp_levels(int levels)
{
    if (!omp_get_max_active_levels || !omp_set_max_active_levels)
        return 0;
    int former = omp_get_max_active_levels();
    omp_set_max_active_levels(levels);
    return former;
}

/* Call it before taking this much for factors: what an analysis has freed would else add to the peak. */
static inline void return_freed_memory(size_t bytes)
{
    if (bytes >= 64 << 20)
        malloc_trim(0);
}

#endif
