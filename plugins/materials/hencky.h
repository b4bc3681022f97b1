/* What lets a law for small strains hold at large ones. It is given Hencky's strain, log U, and its answer is
 * taken for Kirchhoff's stress in the frame that turns with the material. */
#ifndef HENCKY_H
#define HENCKY_H

#include <brio/material.h>

/* A row of a table of coefficients. */
#define SMALL_STRAIN_COEFFICIENT                                                                             \
    {                                                                                                        \
        "small-strain", BRIO_SCALAR, "no",                                                                   \
            "Whether the strain is the linear one; the equation says so itself"                              \
    }

static inline brio_scalar log_of_stretch(brio_scalar green, const brio_scalar *parameters)
{
    (void)parameters;
    return brio_log1p(2 * green) / 2;
}

static inline brio_scalar power_of_stretch(brio_scalar green, const brio_scalar *power)
{
    return brio_pow(1 + 2 * green, *power / 2);
}

/* log U, from Green's strain (U^2 - I) / 2. */
static inline brio_tensor hencky_strain(brio_tensor green)
{
    return brio_tensor_function(green, log_of_stretch, NULL);
}

/* U^power */
static inline brio_tensor stretch_to_the(brio_scalar power, brio_tensor green)
{
    return brio_tensor_function(green, power_of_stretch, &power);
}

/* The second Piola-Kirchhoff stress, U^-1 kirchhoff U^-1. */
static inline brio_tensor pull_back(brio_tensor kirchhoff, brio_tensor green)
{
    return brio_tensor_transform(stretch_to_the(-1, green), kirchhoff);
}

#endif
