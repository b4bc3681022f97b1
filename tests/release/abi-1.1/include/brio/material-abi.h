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

    /* Since 1.1. NULL, or what it remembers at each quadrature point, as for an equation. Then 9 input slots
     * follow for each row, with the old values; then one with the time; and one with the time since the old
     * values were kept, which is 0 at the start and in a steady solve. The new values are 9 output slots for
     * each row, after the stress. */
    const brio_coefficient *state;

    /* Since 1.1. If set, 81 more output slots come last: number 9 i + j is the derivative of the stress's
     * entry i by the strain's entry j. The kernel then asks for no derivative in the direction of a strain.
     */
    bool gives_tangent;
} brio_material;

#endif
