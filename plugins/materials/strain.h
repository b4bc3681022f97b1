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
