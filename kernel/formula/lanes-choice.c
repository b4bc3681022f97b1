/* Choosing the instruction set at run time. */
#include "formula/lanes.h"

#include <stdlib.h>
#include <string.h>

const BrioLanes *brio_lanes_choose(void)
{
#ifdef __x86_64__
    const char *limit = g_getenv("BRIO_SIMD");
    const bool avx2 =
        g_strcmp0(limit, "portable") != 0 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (avx2 && g_strcmp0(limit, "avx2") != 0 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return &brio_lanes_avx512;
    if (avx2)
        return &brio_lanes_avx2;
#endif
    return &brio_lanes_portable;
}

double *brio_packs_new(const BrioLanes *lanes, size_t count)
{
    const size_t pack_size = lanes->width * sizeof(double);
    double *packs = aligned_alloc(pack_size, MAX(count, 1) * pack_size);
    if (!packs)
        g_error("failed to allocate packs");
    return memset(packs, 0, count * pack_size);
}
