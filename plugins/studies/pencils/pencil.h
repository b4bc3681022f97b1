/* The linearised problem, Q(s) = K + s C + s^2 M, for disturbances that go as exp(s t). */
#pragma once

#include "pencils/matrix.h"

/* It owns its terms, and borrows the problem whose unknowns they are for. For a normal mode that is a
 * variant. */
typedef struct {
    brio_discrete *problem;
    int64_t order;
    Matrix *terms[3]; /* K, C and M; the last two may be NULL */
    bool is_real;
} Pencil;

/* Of zeros. */
Pencil *pencil_new(brio_discrete *problem);
void pencil_free(Pencil *pencil);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pencil, pencil_free)

/* At the problem's present state. Some study must have declared BRIO_RATES. */
brio_result pencil_of_state(brio_discrete *problem, Pencil **pencil);

/* sum += a x added */
void pencil_add(Pencil *sum, Complex a, const Pencil *added);

Matrix *pencil_at(const Pencil *pencil, Complex s);

/* y += a Q(s) x; or y += a Q'(s) x. */
void pencil_multiply(const Pencil *pencil, Complex s, Complex a, const Complex *x, Complex *y);
void pencil_multiply_slope(const Pencil *pencil, Complex s, Complex a, const Complex *x, Complex *y);

/* The |s| at which the terms in s match K in a typical row. It is about the fastest rate that the mesh has.
 */
double pencil_fast_rate(const Pencil *pencil);
