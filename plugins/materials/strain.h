/* The algebra of Green's strain gamma and the deformed metric G = I + 2 gamma, for the materials
 * and the equations of solids. */
#ifndef STRAIN_H
#define STRAIN_H

#include <brio/scalar.h>

/* A factor that makes a stress NaN unless a condition holds, so that the kernel stops and says where. */
BRIO_INLINE double one_if(int condition)
{
    return condition ? 1 : NAN;
}

/* A material with an infinite bulk modulus has a stress only up to a multiple of G^ij. It gives the finite
 * part, and an infinity in place of the entry yx, which repeats xy. An equation with a pressure reads the
 * upper triangle; for any other the stress is infinite, so that the kernel stops and says where. */
BRIO_INLINE void keep_volume_if(int condition, brio_tensor *stress)
{
    stress->at[1][0] += condition ? INFINITY : 0;
}

BRIO_INLINE int keeps_volume(const brio_tensor *stress)
{
    return brio_real(stress->at[1][0]) == INFINITY;
}

/* The symmetric tensor that has the stress's upper triangle. */
BRIO_INLINE brio_tensor finite_stress(const brio_tensor *stress)
{
    brio_tensor result;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.at[i][j] = i <= j ? stress->at[i][j] : stress->at[j][i];
    return result;
}

BRIO_INLINE brio_scalar trace(const brio_tensor *a)
{
    return a->at[0][0] + a->at[1][1] + a->at[2][2];
}

BRIO_INLINE brio_tensor transpose(const brio_tensor *a)
{
    brio_tensor result;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.at[i][j] = a->at[j][i];
    return result;
}

BRIO_INLINE brio_tensor product(const brio_tensor *a, const brio_tensor *b)
{
    brio_tensor result;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.at[i][j] =
                a->at[i][0] * b->at[0][j] + a->at[i][1] * b->at[1][j] + a->at[i][2] * b->at[2][j];
    return result;
}

/* I + factor a */
BRIO_INLINE brio_tensor identity_plus(double factor, const brio_tensor *a)
{
    brio_tensor result;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.at[i][j] = (i == j) + factor * a->at[i][j];
    return result;
}

/* G_ij */
BRIO_INLINE brio_tensor deformed_metric(const brio_tensor *strain)
{
    return identity_plus(2, strain);
}

/* G^ij */
BRIO_INLINE brio_tensor inverse_metric(const brio_tensor *strain)
{
    const brio_tensor metric = deformed_metric(strain);
    const brio_scalar scale = 1 / brio_determinant(&metric);
    brio_tensor inverse = brio_cofactors(&metric);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse.at[i][j] *= scale;
    return inverse;
}

/* (det G - 1) / 2, which for a small strain is the relative change of volume. It is summed from the
 * strain's invariants, so that nothing cancels against the 1. */
BRIO_INLINE brio_scalar dilatation(const brio_tensor *strain)
{
    const brio_tensor cofactors = brio_cofactors(strain);
    return trace(strain) + 2 * trace(&cofactors) + 4 * brio_determinant(strain);
}

#endif
