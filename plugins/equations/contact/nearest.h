/* The point of a curve in the plane, or of a surface in space, that is nearest to a given point X. */
#ifndef NEAREST_H
#define NEAREST_H

#include <brio/tracked.h>

/* It owns nothing, and lasts for one call of a geometry object. Vectors of the plane have a third part of 0.
 */
typedef struct search {
    brio_tape *tape;
    const brio_function *object; /* R(xi) */
    double target[3];            /* X */
    bool has_failed;             /* a call of the object has */
} search;

/* The object near one of its points. */
typedef struct foot {
    double xi[2];
    double offset[3];     /* R - X */
    double distance;      /* |R - X|; infinite where R has no value */
    double step[2];       /* for differences by xi */
    double tangent[2][3]; /* R_a */
    double inverse[2][2]; /* of the Hessian of |R - X|^2 / 2, or of the metric where that is not definite */
} foot;

foot find_nearest(search *self);

/* 1 or -1: what makes R_1 x R_2 point to one side everywhere. It turns over at the pole of a sphere. */
double find_orientation(search *self, const foot *at);

static inline double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#endif
