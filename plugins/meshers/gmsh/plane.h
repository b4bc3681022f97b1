/* Points and vectors of the plane, as complex numbers. */
#pragma once

#include <complex.h>
#include <math.h>

typedef double complex point;

static inline double cross(point a, point b)
{
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}

static inline double squared(point a)
{
    return creal(a) * creal(a) + cimag(a) * cimag(a);
}

static inline double length(point a)
{
    return sqrt(squared(a));
}

static inline double angle_between(point a, point b)
{
    return fabs(carg(b * conj(a)));
}

/* The angle by which the tangent turns along the circle's arc through three points. */
static inline double turn_of(point start, point middle, point end)
{
    return 2 * angle_between(middle - start, end - middle);
}

/* The edge of the equilateral triangle that has this area. */
static inline double edge_for_area(double area)
{
    return sqrt(4 / sqrt(3) * fabs(area));
}
