/* The numbers that equations and materials compute with.
 *
 * A brio_scalar is a real number with a tiny imaginary part that carries its derivative (the
 * complex step). Use + - * / and the functions here. Never take fabs() of one or cast it to double,
 * which drops the derivative; to compare or branch, use brio_real(). All run on any thread.
 *
 * See also tensor.h, principal.h and pair.h. equation.h and material.h include all four. */
#ifndef BRIO_SCALAR_H
#define BRIO_SCALAR_H

#include <math.h>

/* C99's double complex, without the macro I that <complex.h> would define. */
typedef double _Complex brio_scalar;

#define BRIO_INLINE static inline __attribute__((always_inline))

/* Small enough that its square is lost in rounding, and a power of two. */
#define BRIO_COMPLEX_STEP 0x1p-200

BRIO_INLINE double brio_real(brio_scalar a)
{
    return __real__ a;
}

BRIO_INLINE brio_scalar brio_scalar_from(double real, double imaginary)
{
    brio_scalar a = real;
    __imag__ a = imaginary;
    return a;
}

/* f(a), given f and f' at brio_real(a): the way to add a function of your own. */
BRIO_INLINE brio_scalar brio_lift(brio_scalar a, double value, double slope)
{
    return brio_scalar_from(value, __imag__ a == 0 ? 0 : slope * __imag__ a);
}

/* f(a_1, ..., a_count), given f and its partial derivatives at their real parts. */
BRIO_INLINE brio_scalar brio_lift_many(int count, const brio_scalar *arguments, double value,
                                       const double *partials)
{
    double change = 0;
    for (int i = 0; i < count; i++)
        change += __imag__ brio_lift(arguments[i], 0, partials[i]);
    return brio_scalar_from(value, change);
}

/* The root of r(x) = 0 with its derivative, however x was found: one last Newton step, x - r / r'.
 * `residual` is r(x), computed in brio_scalar, and `slope` is dr/dx there. */
BRIO_INLINE brio_scalar brio_root(brio_scalar x, brio_scalar residual, brio_scalar slope)
{
    const double step = brio_real(residual) == 0 ? 0 : brio_real(residual) / brio_real(slope);
    return x - brio_lift(residual, step, 1 / brio_real(slope));
}

/* a / b for any b that a double holds. The operator / squares b, so it needs 1e-154 < |b| < 1e154. */
BRIO_INLINE brio_scalar brio_divide(brio_scalar a, brio_scalar b)
{
    const double value = brio_real(a) / brio_real(b);
    return brio_scalar_from(value, __imag__ a / brio_real(b) - value * (__imag__ b / brio_real(b)));
}

BRIO_INLINE brio_scalar brio_abs(brio_scalar a)
{
    return brio_lift(a, fabs(brio_real(a)), brio_real(a) < 0 ? -1 : 1);
}

BRIO_INLINE brio_scalar brio_max(brio_scalar a, brio_scalar b)
{
    return brio_real(a) < brio_real(b) || isnan(brio_real(b)) ? b : a;
}

BRIO_INLINE brio_scalar brio_min(brio_scalar a, brio_scalar b)
{
    return -brio_max(-a, -b);
}

/* The real part, or 0 if that is only the square of the complex step, as in the length of a zero vector. */
BRIO_INLINE double brio_real_base(brio_scalar a)
{
    return fabs(brio_real(a)) < 0x1p-300 ? 0 : brio_real(a);
}

/* At 0 the slope is taken as 0, so that the length of a vanishing vector has a derivative. */
BRIO_INLINE brio_scalar brio_sqrt(brio_scalar a)
{
    const double root = sqrt(brio_real_base(a));
    return brio_lift(a, root, root == 0 ? 0 : 0.5 / root);
}

BRIO_INLINE brio_scalar brio_exp(brio_scalar a)
{
    const double value = exp(brio_real(a));
    return brio_lift(a, value, value);
}

BRIO_INLINE brio_scalar brio_log(brio_scalar a)
{
    return brio_lift(a, log(brio_real(a)), 1 / brio_real(a));
}

/* exp(a) - 1 and log(1 + a), which keep the digits of a small a. */
BRIO_INLINE brio_scalar brio_expm1(brio_scalar a)
{
    return brio_lift(a, expm1(brio_real(a)), exp(brio_real(a)));
}

BRIO_INLINE brio_scalar brio_log1p(brio_scalar a)
{
    return brio_lift(a, log1p(brio_real(a)), 1 / (1 + brio_real(a)));
}

BRIO_INLINE brio_scalar brio_pow(brio_scalar base, brio_scalar exponent)
{
    const double x = brio_real_base(base);
    const double n = brio_real(exponent);
    const double value = pow(x, n);
    const double by_base = __imag__ base == 0 || n == 0 ? 0 : n * pow(x, n - 1) * __imag__ base;
    const double by_exponent = __imag__ exponent == 0 || value == 0 ? 0 : value * log(x) * __imag__ exponent;
    return brio_scalar_from(value, by_base + by_exponent);
}

BRIO_INLINE brio_scalar brio_sin(brio_scalar a)
{
    return brio_lift(a, sin(brio_real(a)), cos(brio_real(a)));
}

BRIO_INLINE brio_scalar brio_cos(brio_scalar a)
{
    return brio_lift(a, cos(brio_real(a)), -sin(brio_real(a)));
}

BRIO_INLINE brio_scalar brio_tanh(brio_scalar a)
{
    const double value = tanh(brio_real(a));
    return brio_lift(a, value, 1 - value * value);
}

/* The angle of the point (x, y). At the origin its slopes are taken as 0. */
BRIO_INLINE brio_scalar brio_atan2(brio_scalar y, brio_scalar x)
{
    const double r = hypot(brio_real_base(x), brio_real_base(y));
    const brio_scalar arguments[2] = {y, x};
    const double partials[2] = {r == 0 ? 0 : brio_real(x) / r / r, r == 0 ? 0 : -brio_real(y) / r / r};
    return brio_lift_many(2, arguments, atan2(brio_real_base(y), brio_real_base(x)), partials);
}

BRIO_INLINE brio_scalar brio_dot(int dim, const brio_scalar *a, const brio_scalar *b)
{
    brio_scalar sum = 0;
    for (int k = 0; k < dim; k++)
        sum += a[k] * b[k];
    return sum;
}

BRIO_INLINE void brio_cross(const brio_scalar *a, const brio_scalar *b, brio_scalar *product)
{
    for (int k = 0; k < 3; k++)
        product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

/* A 3 x 3 matrix, as a value. */
typedef struct brio_tensor {
    brio_scalar at[3][3];
} brio_tensor;

/* The matrix of cofactors: the determinant times the transposed inverse. */
BRIO_INLINE brio_tensor brio_cofactors(const brio_tensor *a)
{
    brio_tensor cofactors;
    for (int i = 0; i < 3; i++)
        brio_cross(a->at[(i + 1) % 3], a->at[(i + 2) % 3], cofactors.at[i]);
    return cofactors;
}

BRIO_INLINE brio_scalar brio_determinant(const brio_tensor *a)
{
    brio_scalar cofactors[3];
    brio_cross(a->at[1], a->at[2], cofactors);
    return brio_dot(3, a->at[0], cofactors);
}

#endif
