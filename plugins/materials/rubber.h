/* The stress of the strain energy of rubber, in the invariants I1, I2 and J^2 of the metric G:
 *
 *     W = c1 (I1 - 3) + c2 (I2 - 3) - (2 c1 + 4 c2) ln J + (k / 4) (J^2 - 1 - 2 ln J).
 *
 * The third term frees the undeformed body of stress, and the last resists changes of volume. Both
 * give multiples of G^ij, which the pressure of an incompressible solid absorbs. At small strains
 * the shear modulus is 2 (c1 + c2), and the bulk modulus k + (4 c1 + 16 c2) / 3. */
#ifndef RUBBER_H
#define RUBBER_H

#include "strain.h"

/* dW / dgamma. I - G^-1 is written as 2 G^-1 gamma, so that a tiny strain keeps its digits. */
BRIO_INLINE void rubber_stress(brio_scalar c1, brio_scalar c2, brio_scalar bulk, const brio_tensor *strain,
                               brio_tensor *stress)
{
    const brio_scalar k = bulk - (4 * c1 + 16 * c2) / 3;
    const brio_scalar swelling = k * dilatation(strain);
    const brio_tensor inverse = inverse_metric(strain);
    const brio_tensor mixed = product(&inverse, strain);

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stress->at[i][j] = (4 * c1 + 8 * c2) * mixed.at[i][j] +
                               4 * c2 * ((i == j ? trace(strain) : 0) - strain->at[i][j]) +
                               swelling * inverse.at[i][j];
}

#endif
