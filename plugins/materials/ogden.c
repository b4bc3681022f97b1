/* Ogden's rubber, with up to three terms in the principal stretches l1, l2 and l3:
 *
 *     W = sum of [mu/alpha (l1^alpha + l2^alpha + l3^alpha - 3) - mu ln J] + lambda/2 (ln J)^2.
 *
 * At small strains the shear modulus is the sum of mu alpha / 2, and lambda is Lame's first modulus. */
#include "strain.h"

#include <brio/material.h>

enum { MU, ALPHA, POISSON, LAMBDA };
enum { TERM_COUNT = 3 };

/* S_p = (sum of mu (l_p^alpha - 1) + lambda ln J) / l_p^2, where l_p^2 = 1 + 2 strain_p.
 * The moduli are the three mu, the three alpha, and lambda. */
static void principal_stresses(const brio_scalar strain[3], const brio_scalar *moduli, brio_scalar stress[3])
{
    const brio_scalar *mu = moduli;
    const brio_scalar *alpha = mu + TERM_COUNT;
    const brio_scalar lambda = alpha[TERM_COUNT];
    brio_scalar log_stretch[3];
    for (int p = 0; p < 3; p++)
        log_stretch[p] = brio_log1p(2 * strain[p]) / 2;
    for (int p = 0; p < 3; p++) {
        brio_scalar kirchhoff = lambda * (log_stretch[0] + log_stretch[1] + log_stretch[2]);
        for (int n = 0; n < TERM_COUNT; n++)
            kirchhoff += mu[n] == 0 ? 0 : mu[n] * brio_expm1(alpha[n] * log_stretch[p]);
        stress[p] = kirchhoff / (1 + 2 * strain[p]);
    }
}

static inline void law(const brio_material_point *at, brio_tensor *stress)
{
    const brio_scalar *mu = at->coefficient[MU];
    const brio_scalar *alpha = at->coefficient[ALPHA];
    const double shear = brio_real(brio_dot(TERM_COUNT, mu, alpha)) / 2;
    bool is_sound = shear > 0 && brio_real(at->coefficient[LAMBDA][0]) + 2 * shear / 3 > 0;
    for (int n = 0; n < TERM_COUNT; n++)
        is_sound &= brio_real(mu[n]) == 0 || brio_real(alpha[n]) != 0;

    const bool is_incompressible = brio_real(at->coefficient[LAMBDA][0]) == INFINITY;
    const brio_scalar lambda = one_if(is_sound) * (is_incompressible ? 0 : at->coefficient[LAMBDA][0]);
    const brio_scalar moduli[] = {mu[0], mu[1], mu[2], alpha[0], alpha[1], alpha[2], lambda};
    *stress = brio_tensor_isotropic(at->strain, principal_stresses, moduli);
    keep_volume_if(is_incompressible, stress);
}

BRIO_MATERIAL(
    law, "ogden", "W = sum of mu/alpha (l1^alpha + l2^alpha + l3^alpha - 3), and terms in the volume",
    [MU] = {"mu", BRIO_UP_TO_3, NULL, "Each term's modulus; the shear modulus is the sum of mu alpha/2"},
    [ALPHA] = {"alpha", BRIO_UP_TO_3, NULL, "Each term's power of the stretches, not 0"},
    [POISSON] = {"poisson", BRIO_SCALAR, "0.45", "Poisson's ratio, up to 1/2, if lambda is not given"},
    [LAMBDA] = {"lambda", BRIO_SCALAR, "if(poisson == 0.5, 1/0, dot(mu, alpha)*poisson/(1 - 2*poisson))",
                "Lame's first modulus; an incompressible solid ignores it"});
