/* The algebra of 3 x 3 tensors. These functions take and return values, so that calls can be nested. */
#ifndef BRIO_TENSOR_H
#define BRIO_TENSOR_H

#include <brio/scalar.h>

/* s I */
BRIO_INLINE brio_tensor brio_tensor_spherical(brio_scalar s)
{
    brio_tensor a;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            a.at[i][j] = i == j ? s : 0;
    return a;
}

/* From a matrix field, coefficient or state, whose entry (i, j) is entries[3 i + j]. Beyond `dim` it is 0. */
BRIO_INLINE brio_tensor brio_tensor_from_entries(int dim, const brio_scalar *entries)
{
    brio_tensor a = brio_tensor_spherical(0);
    for (int i = 0; i < dim; i++)
        for (int j = 0; j < dim; j++)
            a.at[i][j] = entries[3 * i + j];
    return a;
}

/* From the gradient of a vector field. Beyond `dim` it is 0. */
BRIO_INLINE brio_tensor brio_tensor_from_rows(int dim, const brio_scalar (*rows)[3])
{
    brio_tensor a = brio_tensor_spherical(0);
    for (int i = 0; i < dim; i++)
        for (int j = 0; j < dim; j++)
            a.at[i][j] = rows[i][j];
    return a;
}

/* Sets nine entries of a term f0, an output or a state. */
BRIO_INLINE void brio_tensor_to_entries(brio_tensor a, brio_scalar *entries)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            entries[3 * i + j] = a.at[i][j];
}

/* Sets the term f1 of a vector field. */
BRIO_INLINE void brio_tensor_to_rows(brio_tensor a, brio_scalar (*rows)[3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            rows[i][j] = a.at[i][j];
}

/* s A */
BRIO_INLINE brio_tensor brio_tensor_scale(brio_scalar s, brio_tensor a)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            a.at[i][j] *= s;
    return a;
}

/* A + B */
BRIO_INLINE brio_tensor brio_tensor_add(brio_tensor a, brio_tensor b)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            a.at[i][j] += b.at[i][j];
    return a;
}

/* A - B */
BRIO_INLINE brio_tensor brio_tensor_subtract(brio_tensor a, brio_tensor b)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            a.at[i][j] -= b.at[i][j];
    return a;
}

/* s A + t B */
BRIO_INLINE brio_tensor brio_tensor_combine(brio_scalar s, brio_tensor a, brio_scalar t, brio_tensor b)
{
    return brio_tensor_add(brio_tensor_scale(s, a), brio_tensor_scale(t, b));
}

/* A + s I */
BRIO_INLINE brio_tensor brio_tensor_shift(brio_tensor a, brio_scalar s)
{
    for (int i = 0; i < 3; i++)
        a.at[i][i] += s;
    return a;
}

BRIO_INLINE brio_tensor brio_tensor_transpose(brio_tensor a)
{
    brio_tensor transposed;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            transposed.at[i][j] = a.at[j][i];
    return transposed;
}

/* (A + A^T) / 2 */
BRIO_INLINE brio_tensor brio_tensor_symmetric(brio_tensor a)
{
    return brio_tensor_scale(0.5, brio_tensor_add(a, brio_tensor_transpose(a)));
}

/* A B */
BRIO_INLINE brio_tensor brio_tensor_multiply(brio_tensor a, brio_tensor b)
{
    brio_tensor product;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            product.at[i][j] = a.at[i][0] * b.at[0][j] + a.at[i][1] * b.at[1][j] + a.at[i][2] * b.at[2][j];
    return product;
}

/* F A F^T */
BRIO_INLINE brio_tensor brio_tensor_transform(brio_tensor f, brio_tensor a)
{
    return brio_tensor_multiply(brio_tensor_multiply(f, a), brio_tensor_transpose(f));
}

/* u v^T, of vectors with `dim` components. */
BRIO_INLINE brio_tensor brio_tensor_outer(int dim, const brio_scalar *u, const brio_scalar *v)
{
    brio_tensor a = brio_tensor_spherical(0);
    for (int i = 0; i < dim; i++)
        for (int j = 0; j < dim; j++)
            a.at[i][j] = u[i] * v[j];
    return a;
}

BRIO_INLINE brio_scalar brio_tensor_trace(brio_tensor a)
{
    return a.at[0][0] + a.at[1][1] + a.at[2][2];
}

/* A - trace(A) I / 3 */
BRIO_INLINE brio_tensor brio_tensor_deviator(brio_tensor a)
{
    return brio_tensor_shift(a, -brio_tensor_trace(a) / 3);
}

/* A : B */
BRIO_INLINE brio_scalar brio_tensor_contract(brio_tensor a, brio_tensor b)
{
    return brio_dot(3, a.at[0], b.at[0]) + brio_dot(3, a.at[1], b.at[1]) + brio_dot(3, a.at[2], b.at[2]);
}

/* sqrt(A : A). At A = 0 its slope is taken as 0. */
BRIO_INLINE brio_scalar brio_tensor_norm(brio_tensor a)
{
    return brio_sqrt(brio_tensor_contract(a, a));
}

BRIO_INLINE brio_scalar brio_tensor_determinant(brio_tensor a)
{
    return brio_determinant(&a);
}

BRIO_INLINE brio_tensor brio_tensor_inverse(brio_tensor a)
{
    return brio_tensor_scale(brio_divide(1, brio_determinant(&a)), brio_tensor_transpose(brio_cofactors(&a)));
}

#endif
