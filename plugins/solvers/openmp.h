/* Keeps a library's OpenMP loops on one thread.
 *
 * CHOLMOD starts four threads and SuperLU_DIST one for each core on every rank, whatever else runs,
 * and they spin between loops that are too short to gain. The BLAS does the real work. */
#ifndef SOLVERS_OPENMP_H
#define SOLVERS_OPENMP_H

/* Present if the library was built with OpenMP. */
extern int omp_get_max_active_levels(void) __attribute__((weak));
extern void omp_set_max_active_levels(int levels) __attribute__((weak));

/* Sets how deeply loops may run in parallel, 0 for not at all, and returns the former depth. */
static inline int swap_openmp_levels(int levels)
{
    if (!omp_get_max_active_levels || !omp_set_max_active_levels)
        return 0;
    int former = omp_get_max_active_levels();
    omp_set_max_active_levels(levels);
    return former;
}

#endif
