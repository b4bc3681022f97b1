/* A material as it crosses the ABI. Authors in C use material.h, which fills this in for them. */
#ifndef BRIO_MATERIAL_ABI_H
#define BRIO_MATERIAL_ABI_H

#include <brio/batch.h>

typedef struct brio_material {
    size_t size;

    /* Users give them in the section of the equation that names the material. */
    const brio_coefficient *coefficients;

    /* Input slots: the 9 entries of the strain, then 9 for each coefficient. Output slots: the 9
     * entries of the stress. */
    brio_batch_function *stress;
} brio_material;

#endif
