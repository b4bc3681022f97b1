/* The Mooney-Rivlin solid, W = c1 (I1 - 3) + c2 (I2 - 3), with the terms in the volume that rubber.h
 * gives. */
#include "rubber.h"

#include <brio/material.h>

enum { C2 = SMALL_STRAIN_COEFFICIENT_COUNT, C1, BULK };

static inline void law(const brio_material_point *at, brio_tensor *stress)
{
    rubber_stress(at->coefficient[C1][0], at->coefficient[C2][0], at->coefficient[BULK][0], &at->strain,
                  stress);
}

BRIO_MATERIAL(law, "mooney-rivlin", "W = c1 (I1 - 3) + c2 (I2 - 3), and terms in the volume",
              SMALL_STRAIN_COEFFICIENTS, [C2] = {"c2", BRIO_SCALAR, NULL, "Weight of the second invariant"},
              [C1] = {"c1", BRIO_SCALAR, "young/(4 + 4*poisson) - c2",
                      "Weight of the first; the shear modulus is 2 (c1 + c2)"},
              [BULK] = {"bulk", BRIO_SCALAR,
                        "if(poisson == 0.5, 1/0, 4*(c1 + c2)*(1 + poisson)/(3 - 6*poisson))",
                        "Bulk modulus; an incompressible solid ignores it"});
