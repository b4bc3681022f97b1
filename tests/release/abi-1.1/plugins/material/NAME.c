/* A soft tissue that stiffens as it is strained, after Fung. With Green's strain E,
 *
 *     W = modulus (exp(stiffening E : E) - 1) / (2 stiffening),
 *
 * and the second Piola-Kirchhoff stress is dW/dE = modulus exp(stiffening E : E) E.
 *
 * A material gives that stress, and nothing else. Brio finds the tangent moduli. */
#include <brio/material.h>

/* Names for the rows of the table at the end. */
enum { MODULUS, STIFFENING };

/* Each brio_scalar carries a derivative, which exp(), fabs() or a double would drop. Compute with
 * + - * / and with brio_exp(), brio_abs(), brio_pow() and the others of <brio/scalar.h>. */
static inline void law(const brio_material_point *at, brio_tensor *stress)
{
    brio_scalar squared_strain = 0;
    for (int i = 0; i < 3; i++)
        squared_strain += brio_dot(3, at->strain.at[i], at->strain.at[i]);
    const brio_scalar stiffness =
        at->coefficient[MODULUS][0] * brio_exp(at->coefficient[STIFFENING][0] * squared_strain);

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stress->at[i][j] = stiffness * at->strain.at[i][j];
}

/* Its keys go in the solid's [equation], and take any formula. The third entry is the default. */
BRIO_MATERIAL(law, "@NAME@", "A tissue that stiffens exponentially",
              [MODULUS] = {"modulus", BRIO_SCALAR, "1", "Young's modulus at small strains"},
              [STIFFENING] = {"stiffening", BRIO_SCALAR, "1", "How fast it grows with the strain"});
