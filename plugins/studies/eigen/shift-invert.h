/* The spectral transformation of a pencil at a shift sigma, whose eigenvalues are 1 / (s - sigma).
 *
 * It takes (x, y) to (a, x + sigma a), with a = -Q(sigma)^-1 (C x + M (y + sigma x)). Without M there is no
 * y. An eigensolver sees x over the column scales, and y over those and a typical |s|. */
#pragma once

#include "pencils/factors.h"
#include "pencils/pencil.h"

#include <brio/eigensolver.h>

/* It borrows the pencil and the factors, and owns its arrays. */
typedef struct {
    const Pencil *pencil;
    Factors *factors;
    Complex shift;
    int64_t order;  /* of the operator */
    double *scales; /* of x */
    bool *has_mass; /* for each column; elsewhere y is kept at 0 */
    double rate;
    bool is_cayley; /* it is then I + 2 sigma times that, which takes growing modes out of the unit circle */
    brio_result result; /* of the last application */
} ShiftInvert;

/* Factors Q(shift). Clear it afterwards, even if that fails. */
brio_result shift_invert_begin(ShiftInvert *transform, const Pencil *pencil, Factors *factors, Complex shift);
void shift_invert_clear(ShiftInvert *transform);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ShiftInvert, shift_invert_clear)

/* The `apply` of a brio_eigenproblem. */
brio_status shift_invert_apply(void *data, const double *x, double *y);

/* The pencil's vector for one of the operator's eigenvectors. The caller frees it. */
brio_result shift_invert_recover(ShiftInvert *transform, const Complex *eigenvector, Complex **x);

/* The backward error of an eigenpair: the largest entry of Q(s) x, against the terms of its row. */
double shift_invert_residual(const ShiftInvert *transform, Complex s, const Complex *x);
