/* The complex numbers of physics, such as the amplitude of a wave.
 *
 * The imaginary part of a brio_scalar carries its derivative, so it cannot be multiplied by i. A brio_pair
 * holds a brio_scalar for each part instead. */
#ifndef BRIO_PAIR_H
#define BRIO_PAIR_H

#include <brio/scalar.h>

typedef struct brio_pair {
    brio_scalar real;
    brio_scalar imaginary;
} brio_pair;

BRIO_INLINE brio_pair brio_pair_from(brio_scalar real, brio_scalar imaginary)
{
    const brio_pair z = {real, imaginary};
    return z;
}

BRIO_INLINE brio_pair brio_pair_add(brio_pair a, brio_pair b)
{
    return brio_pair_from(a.real + b.real, a.imaginary + b.imaginary);
}

BRIO_INLINE brio_pair brio_pair_subtract(brio_pair a, brio_pair b)
{
    return brio_pair_from(a.real - b.real, a.imaginary - b.imaginary);
}

BRIO_INLINE brio_pair brio_pair_scale(brio_scalar factor, brio_pair a)
{
    return brio_pair_from(factor * a.real, factor * a.imaginary);
}

BRIO_INLINE brio_pair brio_pair_multiply(brio_pair a, brio_pair b)
{
    return brio_pair_from(a.real * b.real - a.imaginary * b.imaginary,
                          a.real * b.imaginary + a.imaginary * b.real);
}

BRIO_INLINE brio_pair brio_pair_conjugate(brio_pair a)
{
    return brio_pair_from(a.real, -a.imaginary);
}

/* |a|^2 */
BRIO_INLINE brio_scalar brio_pair_abs_squared(brio_pair a)
{
    return a.real * a.real + a.imaginary * a.imaginary;
}

BRIO_INLINE brio_scalar brio_pair_abs(brio_pair a)
{
    return brio_sqrt(brio_pair_abs_squared(a));
}

BRIO_INLINE brio_scalar brio_pair_argument(brio_pair a)
{
    return brio_atan2(a.imaginary, a.real);
}

BRIO_INLINE brio_pair brio_pair_divide(brio_pair a, brio_pair b)
{
    const brio_scalar factor = brio_divide(1, brio_pair_abs_squared(b));
    return brio_pair_scale(factor, brio_pair_multiply(a, brio_pair_conjugate(b)));
}

/* r exp(i angle) */
BRIO_INLINE brio_pair brio_pair_polar(brio_scalar r, brio_scalar angle)
{
    return brio_pair_from(r * brio_cos(angle), r * brio_sin(angle));
}

BRIO_INLINE brio_pair brio_pair_exp(brio_pair a)
{
    return brio_pair_polar(brio_exp(a.real), a.imaginary);
}

/* The root whose real part is not negative. */
BRIO_INLINE brio_pair brio_pair_sqrt(brio_pair a)
{
    return brio_pair_polar(brio_sqrt(brio_pair_abs(a)), brio_pair_argument(a) / 2);
}

#endif
