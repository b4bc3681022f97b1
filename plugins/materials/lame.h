/* The keys of an isotropic linear material, and Lame's constants from them. */
#ifndef LAME_H
#define LAME_H

#include "strain.h"

#include <brio/material.h>

enum { YOUNG, POISSON };

#define LAME_COEFFICIENTS                                                                                    \
    [YOUNG] = {"young", BRIO_SCALAR, "1", "Young's modulus, above 0"},                                       \
    [POISSON] = {"poisson", BRIO_SCALAR, NULL,                                                               \
                 "Poisson's ratio, above -1; at most 1/2, which needs a pressure"}

BRIO_INLINE brio_scalar lame_mu(const brio_material_point *at)
{
    const brio_scalar young = at->coefficient[YOUNG][0];
    const brio_scalar nu = at->coefficient[POISSON][0];
    const double stable = one_if(brio_real(young) > 0 && brio_real(nu) > -1 && brio_real(nu) <= 0.5);
    return stable * young / (2 * (1 + nu));
}

BRIO_INLINE int is_incompressible(const brio_material_point *at)
{
    return brio_real(at->coefficient[POISSON][0]) == 0.5;
}

/* lambda = 2 mu nu / (1 - 2 nu). At nu = 1/2 it is given as 0, and a pressure takes the place of its term. */
BRIO_INLINE brio_scalar lame_lambda(const brio_material_point *at)
{
    const brio_scalar nu = is_incompressible(at) ? 0 : at->coefficient[POISSON][0];
    return 2 * lame_mu(at) * nu / (1 - 2 * nu);
}

/* 2 mu e + lambda trace(e) I */
BRIO_INLINE brio_tensor lame_stress(const brio_material_point *at, brio_tensor e)
{
    return brio_tensor_shift(brio_tensor_scale(2 * lame_mu(at), e), lame_lambda(at) * brio_tensor_trace(e));
}

#endif
