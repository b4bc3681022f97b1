/* Von Mises plasticity by radial return, at small or large strains. After the accumulated plastic strain a,
 *
 *     strength(a) = yield + hardening a + saturation (1 - exp(-saturation-rate a)). */
#include "lame.h"
#include "plastic-split.h"

enum { YIELD = POISSON + 1, HARDENING, SATURATION, RATE, SMALL_STRAIN };
enum { PLASTIC, ACCUMULATED };

/* The growth of a that solves mises - 3 mu slip = strength(a + slip), by Newton's method. It is 0 within the
 * yield surface, and on it but for rounding: so a step starts with the elastic tangent. */
static brio_scalar find_slip(const brio_material_point *at, brio_scalar mu, brio_scalar mises)
{
    const brio_scalar(*c)[BRIO_MAX_WIDTH] = at->coefficient;
    double slip = 0;
    for (int iteration = 0; iteration < 50; iteration++) {
        const brio_scalar a = at->state[ACCUMULATED][0] + slip;
        const brio_scalar gain = -c[SATURATION][0] * brio_expm1(-c[RATE][0] * a);
        const brio_scalar strength = c[YIELD][0] + c[HARDENING][0] * a + gain;
        const brio_scalar slope = 3 * mu + c[HARDENING][0] + c[RATE][0] * (c[SATURATION][0] - gain);
        const brio_scalar excess = mises - 3 * mu * slip - strength;
        if (!(brio_real(slope) > 0 && brio_real(mises) < 1e5 * brio_real(strength)))
            break; /* no strength; or a strain so large that the solver has run away */
        if (iteration == 0 && brio_real(excess) <= 1e-10 * brio_real(strength))
            return 0;
        if (fabs(brio_real(excess)) <= 1e-12 * brio_real(mises))
            return brio_root(slip, excess, -slope);
        slip += brio_real(excess / slope);
    }
    return NAN;
}

static void law(const brio_material_point *at, brio_material_response *response)
{
    const Split split = split_strain(at->strain, at->state[PLASTIC], at->coefficient[SMALL_STRAIN][0]);
    const brio_tensor shear = brio_tensor_deviator(split.elastic);
    const brio_scalar mu = lame_mu(at);
    const brio_scalar mises = sqrt(6) * mu * brio_tensor_norm(shear);
    const brio_scalar slip = find_slip(at, mu, mises);
    const brio_tensor flow = brio_tensor_scale(slip == 0 ? 0 : 3 * mu * slip / mises, shear);

    response->stress = stress_of_split(&split, lame_stress(at, brio_tensor_subtract(split.elastic, flow)));
    keep_volume_if(is_incompressible(at), &response->stress);
    if (brio_real(slip) > 0) {
        response->state[ACCUMULATED][0] += slip;
        brio_tensor_to_entries(plastic_strain_after(&split, flow), response->state[PLASTIC]);
    }
}

BRIO_FULL_MATERIAL(
    law, "j2-plasticity", "Von Mises plasticity with isotropic hardening", .is_serial = true,
    .coefficients = {LAME_COEFFICIENTS, [YIELD] = {"yield", BRIO_SCALAR, NULL, "Yield stress in tension"},
                     [HARDENING] = {"hardening", BRIO_SCALAR, "0", "Its slope by the plastic strain"},
                     [SATURATION] = {"saturation", BRIO_SCALAR, "0", "What it gains besides, in the end"},
                     [RATE] = {"saturation-rate", BRIO_SCALAR, "1", "How fast it gains that"},
                     [SMALL_STRAIN] = SMALL_STRAIN_COEFFICIENT},
    .state = {[PLASTIC] = {"plastic_strain", BRIO_MATRIX_3X3, "0", "At large strains, the logarithmic one"},
              [ACCUMULATED] = {"accumulated_strain", BRIO_SCALAR, "0", "The equivalent plastic strain a"}});
