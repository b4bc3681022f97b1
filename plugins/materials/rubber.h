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

/* The first rows of both rubbers' tables. They only give the other rows their defaults, so that a
 * rubber can take the place of a linear material and agree with it at small strains. */
enum { YOUNG, POISSON, SMALL_STRAIN_COEFFICIENT_COUNT };

#define SMALL_STRAIN_COEFFICIENTS                                                                            \
    [YOUNG] = {"young", BRIO_SCALAR, "1", "Young's modulus at small strains, if c1 is not given"},           \
    [POISSON] = {"poisson", BRIO_SCALAR, "0.45", "Poisson's ratio, up to 1/2, if bulk is not given"}

/* dW / dgamma. I - G^-1 is written as 2 G^-1 gamma, so that a tiny strain keeps its digits. */
BRIO_INLINE void rubber_stress(brio_scalar c1, brio_scalar c2, brio_scalar bulk, const brio_tensor *strain,
                               brio_tensor *stress)
{
    const int is_incompressible = brio_real(bulk) == INFINITY;
    const brio_scalar k = is_incompressible ? 0 : bulk - (4 * c1 + 16 * c2) / 3;
    const double stable = one_if(brio_real(c1 + c2) > 0 && brio_real(bulk) > 0);
    const brio_scalar swelling = stable * k * dilatation(strain);
    const brio_tensor inverse = inverse_metric(strain);
    const brio_tensor mixed = product(&inverse, strain);

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stress->at[i][j] = (4 * c1 + 8 * c2) * mixed.at[i][j] +
                               4 * c2 * ((i == j ? trace(strain) : 0) - strain->at[i][j]) +
                               swelling * inverse.at[i][j];
    keep_volume_if(is_incompressible, stress);
}

#endif
