/* The Mooney-Rivlin solid, W = c1 (I1 - 3) + c2 (I2 - 3), with the terms in the volume that rubber.h
 * gives. */
#include "rubber.h"

#include <brio/material.h>

enum { C1, C2, BULK };

static inline void law(const brio_material_point *at, brio_tensor *stress)
{
    rubber_stress(at->coefficient[C1][0], at->coefficient[C2][0], at->coefficient[BULK][0], &at->strain,
                  stress);
}

BRIO_MATERIAL(law, "mooney-rivlin", "W = c1 (I1 - 3) + c2 (I2 - 3), and terms in the volume",
              [C1] = {"c1", BRIO_SCALAR, NULL, "Weight of the first invariant"},
              [C2] = {"c2", BRIO_SCALAR, NULL, "Weight of the second; the shear modulus is 2 (c1 + c2)"},
              [BULK] = {"bulk", BRIO_SCALAR, "20*(c1 + c2)",
                        "Bulk modulus; an incompressible solid ignores it"});
