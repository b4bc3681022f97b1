/* The keys of an isotropic linear material, and Lame's constants from them. */
#ifndef LAME_H
#define LAME_H

#include "strain.h"

#include <brio/material.h>

enum { YOUNG, POISSON };

#define LAME_COEFFICIENTS                                                                                    \
    [YOUNG] = {"young", BRIO_SCALAR, "1", "Young's modulus, above 0"},                                       \
    [POISSON] = {"poisson", BRIO_SCALAR, NULL, "Poisson's ratio, strictly between -1 and 1/2"}

BRIO_INLINE brio_scalar lame_mu(const brio_material_point *at)
{
    const brio_scalar young = at->coefficient[YOUNG][0];
    const brio_scalar nu = at->coefficient[POISSON][0];
    const double stable = one_if(brio_real(young) > 0 && brio_real(nu) > -1 && brio_real(nu) < 0.5);
    return stable * young / (2 * (1 + nu));
}

BRIO_INLINE brio_scalar lame_lambda(const brio_material_point *at)
{
    const brio_scalar nu = at->coefficient[POISSON][0];
    return 2 * lame_mu(at) * nu / (1 - 2 * nu);
}

#endif
