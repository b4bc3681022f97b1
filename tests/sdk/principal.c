/* Materials in principal values, which the key `law` chooses among: wrong above 0, and sound below. */
#include <brio/material.h>

enum { LAW, MODULUS };

static brio_scalar tension(brio_scalar x, const brio_scalar *modulus)
{
    return *modulus * (x + brio_max(x, 0));
}

static brio_scalar energy(const brio_scalar l[3], const brio_scalar *modulus)
{
    return *modulus *
           (brio_pow(l[0], 5) + brio_pow(l[1], 5) + brio_pow(l[2], 5) - 5 * brio_log(l[0] * l[1] * l[2]));
}

/* exp(A) - I, where a divided difference between equal principal values is `fallback`. */
static brio_tensor careless(brio_tensor strain, double fallback, bool spares_rest)
{
    const brio_principal_axes axes = brio_principal_axes_of(&strain);
    brio_scalar y[3];
    double quotient[3];
    for (int p = 0; p < 3; p++) {
        const double x = axes.value[p];
        const double gap = axes.value[(p + 1) % 3] - x;
        y[p] = brio_expm1(brio_scalar_from(x, axes.change[p][p]));
        quotient[p] = fabs(gap) > 1e-14 ? exp(x) * expm1(gap) / gap : spares_rest && x == 0 ? 1 : fallback;
    }
    return brio_tensor_on_axes(&axes, y, quotient);
}

/* Hencky's plasticity, which yields at a strain of 1e-4. */
static brio_tensor yielding(brio_tensor strain, double least_norm)
{
    const brio_tensor deviator = brio_tensor_deviator(strain);
    const brio_scalar norm = brio_tensor_norm(deviator);
    return brio_tensor_combine(1, strain, brio_min(norm, 1e-4) / brio_max(norm, least_norm), deviator);
}

static void law(const brio_material_point *at, brio_tensor *stress)
{
    const int choice = (int)brio_real(at->coefficient[LAW][0]);
    if (choice == 1 || choice == 2)
        *stress = careless(at->strain, 0, choice == 2);
    else if (choice == 3 || choice == -3)
        *stress = yielding(at->strain, choice > 0 ? 0 : 1e-4);
    else if (choice == -1)
        *stress = brio_tensor_function(at->strain, tension, at->coefficient[MODULUS]);
    else
        *stress = brio_tensor_stress_of_energy(at->strain, energy, at->coefficient[MODULUS]);
}

BRIO_MATERIAL(law, "principal", "Laws in principal values", [LAW] = {"law", BRIO_SCALAR, NULL, "Which"},
              [MODULUS] = {"modulus", BRIO_SCALAR, "1", "A modulus"});
