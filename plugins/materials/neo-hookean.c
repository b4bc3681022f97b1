/* The neo-Hookean solid, W = c1 (I1 - 3), with the terms in the volume that rubber.h gives. */
#include "rubber.h"

#include <brio/material.h>

enum { C1 = SMALL_STRAIN_COEFFICIENT_COUNT, BULK };

static inline void law(const brio_material_point *at, brio_tensor *stress)
{
    rubber_stress(at->coefficient[C1][0], 0, at->coefficient[BULK][0], &at->strain, stress);
}

BRIO_MATERIAL(
    law, "neo-hookean", "W = c1 (I1 - 3), and terms in the volume",
    SMALL_STRAIN_COEFFICIENTS, [C1] = {"c1", BRIO_SCALAR, "young/(4 + 4*poisson)", "Half the shear modulus"},
    [BULK] = {"bulk", BRIO_SCALAR, "if(poisson == 0.5, 1/0, 4*c1*(1 + poisson)/(3 - 6*poisson))",
              "Bulk modulus; an incompressible solid ignores it"});
