/* The workings of principal.h. Not for direct use.
 *
 * Eigenvectors have no derivative where eigenvalues are equal, so they are found in real numbers. In their
 * frame, a change dA changes an isotropic function Y by (Daleckii and Krein's formula)
 *
 *     dY_pp = sum over q of dy_p/dx_q dA_qq,    dY_pq = (y_p - y_q)/(x_p - x_q) dA_pq. */
#ifndef BRIO_PRINCIPAL_AXES_H
#define BRIO_PRINCIPAL_AXES_H

#include <brio/tensor.h>
#include <stdbool.h>
#include <stddef.h>

/* Too long to copy into each caller. */
#define BRIO_OUT_OF_LINE __attribute__((noinline, unused)) static

typedef void brio_principal_law(const brio_scalar x[3], const brio_scalar *parameters, brio_scalar y[3]);
typedef brio_scalar brio_principal_energy(const brio_scalar stretch[3], const brio_scalar *parameters);

typedef struct brio_principal_axes {
    double value[3];
    double axis[3][3];   /* [p] is the unit eigenvector of value[p] */
    double change[3][3]; /* the imaginary part of the tensor, in the frame of the axes */
    bool is_changing;
} brio_principal_axes;

/* One turn of Jacobi's method: rotates axes p and q so that a_pq becomes 0. */
BRIO_INLINE void brio_jacobi_rotate(double a[3][3], double axis[3][3], int p, int q)
{
    const int r = 3 - p - q;
    const double half_gap = (a[q][q] - a[p][p]) / 2;
    const double t = a[p][q] / (half_gap + copysign(hypot(half_gap, a[p][q]), half_gap));
    const double c = 1 / sqrt(1 + t * t);
    const double s = t * c;
    const double rp = a[r][p];
    a[p][p] -= t * a[p][q];
    a[q][q] += t * a[p][q];
    a[p][q] = a[q][p] = 0;
    a[r][p] = a[p][r] = c * rp - s * a[r][q];
    a[r][q] = a[q][r] = s * rp + c * a[r][q];
    for (int k = 0; k < 3; k++) {
        const double along_p = axis[p][k];
        axis[p][k] = c * along_p - s * axis[q][k];
        axis[q][k] = s * along_p + c * axis[q][k];
    }
}

BRIO_OUT_OF_LINE brio_principal_axes brio_principal_axes_of(const brio_tensor *tensor)
{
    brio_principal_axes axes;
    double a[3][3];
    double change[3][3];
    axes.is_changing = false;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const brio_scalar sum = tensor->at[i][j] + tensor->at[j][i];
            a[i][j] = brio_real_base(sum) / 2;
            change[i][j] = __imag__ sum / 2;
            axes.axis[i][j] = i == j;
            axes.is_changing = axes.is_changing || change[i][j] != 0;
        }
    for (int turn = 0, idle = 0; turn < 60 && idle < 3; turn++) {
        const int p = turn % 3;
        const int q = (turn + 1) % 3;
        const bool is_negligible = fabs(a[p][q]) <= 0x1p-60 * fmin(fabs(a[p][p]), fabs(a[q][q]));
        idle = is_negligible ? idle + 1 : 0;
        if (!is_negligible)
            brio_jacobi_rotate(a, axes.axis, p, q);
    }
    for (int p = 0; p < 3; p++) {
        axes.value[p] = a[p][p];
        for (int q = 0; q < 3; q++) {
            axes.change[p][q] = 0;
            for (int i = 0; i < (axes.is_changing ? 9 : 0); i++)
                axes.change[p][q] += axes.axis[p][i / 3] * change[i / 3][i % 3] * axes.axis[q][i % 3];
        }
    }
    return axes;
}

/* The tensor with principal values y on the axes; quotient[p] is the divided difference of p and p + 1. */
BRIO_OUT_OF_LINE brio_tensor brio_tensor_on_axes(const brio_principal_axes *axes, const brio_scalar y[3],
                                                 const double quotient[3])
{
    brio_tensor result = brio_tensor_spherical(0);
    for (int p = 0; p < 3; p++) {
        const int q = (p + 1) % 3;
        const double *m = axes->axis[p];
        const double *n = axes->axis[q];
        const brio_scalar shear = brio_scalar_from(0, quotient[p] * axes->change[p][q]);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j <= i; j++) {
                result.at[i][j] += m[i] * m[j] * y[p] + (m[i] * n[j] + n[i] * m[j]) * shear;
                result.at[j][i] = result.at[i][j];
            }
    }
    return result;
}

/* x, changing at this rate. */
BRIO_INLINE brio_scalar brio_seeded(double x, double rate)
{
    return brio_scalar_from(x, rate * BRIO_COMPLEX_STEP);
}

/* f'(x), from f(x) and f(brio_seeded(x, 1)). Both carry the same change of f's parameters. */
BRIO_INLINE double brio_slope_between(brio_scalar plain, brio_scalar seeded)
{
    return (__imag__ seeded - __imag__ plain) / BRIO_COMPLEX_STEP;
}

/* Whether a difference quotient between them keeps enough digits. */
BRIO_INLINE bool brio_are_apart(double a, double b)
{
    return fabs(a - b) > 1e-3 * (1 + fabs(a));
}

/* (f(a) - f(b))/(a - b) for close a and b, given the mean of f' at the two, and f' between them. Simpson's
 * rule for the mean of f' is taken where f' barely varies, or where it explains f(a) - f(b) to rounding. */
BRIO_INLINE double brio_divided_difference(double a, double b, brio_scalar at_a, brio_scalar at_b,
                                           double ends, double middle)
{
    const double simpson = (ends + 2 * middle) / 3;
    const double rise = brio_real(at_a - at_b);
    const double rounding = 0x1p-49 * (fabs(brio_real(at_a)) + fabs(brio_real(at_b)) + fabs(a * simpson));
    const bool is_straight =
        fabs(a - b) <= 1e-5 * (1 + fabs(a)) && fabs(ends - middle) <= 1e-7 * fabs(middle);
    return a == b || is_straight || fabs(rise - simpson * (a - b)) <= rounding ? simpson : rise / (a - b);
}

/* A law or an energy, with its parameters. */
typedef struct brio_closed_law {
    brio_principal_law *law;
    brio_principal_energy *energy;
    const brio_scalar *parameters;
} brio_closed_law;

/* dW/dl_p, by the complex step. Its own change is the derivative by l_p of the change of W, which a
 * difference of fourth order gives. */
BRIO_OUT_OF_LINE brio_scalar brio_energy_slope(const brio_closed_law *closed, const brio_scalar stretch[3],
                                               int p)
{
    brio_scalar moved[3] = {brio_real(stretch[0]), brio_real(stretch[1]), brio_real(stretch[2])};
    const brio_scalar plain = closed->energy(moved, closed->parameters);
    moved[p] = brio_seeded(brio_real(stretch[p]), 1);
    const double slope = brio_slope_between(plain, closed->energy(moved, closed->parameters));
    if (isnan(brio_real(plain)))
        return brio_scalar_from(NAN, NAN);

    const double step = 0x1p-13 * brio_real(stretch[p]);
    const double weights[5] = {1, -8, 0, 8, -1};
    double change = 0;
    for (int k = 0; k < 3; k++)
        moved[k] = stretch[k];
    for (int k = 0; k < 5; k++) {
        moved[p] = stretch[p] + (k - 2) * step;
        change += k == 2 ? 0 : weights[k] * __imag__ closed->energy(moved, closed->parameters);
    }
    return brio_scalar_from(slope, change / (12 * step));
}

/* For an energy, x is a principal strain, l = sqrt(1 + 2 x), and y = (dW/dl)/l. */
BRIO_OUT_OF_LINE void brio_call_law(const brio_closed_law *closed, const brio_scalar x[3], brio_scalar y[3])
{
    if (closed->law) {
        closed->law(x, closed->parameters, y);
        return;
    }
    const brio_scalar stretch[3] = {brio_sqrt(1 + 2 * x[0]), brio_sqrt(1 + 2 * x[1]),
                                    brio_sqrt(1 + 2 * x[2])};
    for (int p = 0; p < 3; p++)
        y[p] = brio_divide(brio_energy_slope(closed, stretch, p), stretch[p]);
}

/* d(y_p - y_q)/d(x_p - x_q) with q = p + 1, where x_p - x_q is `share` of what it is on the axes. */
BRIO_OUT_OF_LINE double brio_shear_slope(const brio_principal_axes *axes, const brio_closed_law *closed,
                                         int p, double share)
{
    const int q = (p + 1) % 3;
    const double mean = (axes->value[p] + axes->value[q]) / 2;
    const double half_gap = share * (axes->value[p] - mean);
    brio_scalar x[3] = {axes->value[0], axes->value[1], axes->value[2]};
    brio_scalar difference[2];
    for (int rate = 0; rate < 2; rate++) {
        brio_scalar y[3];
        x[p] = brio_seeded(mean + half_gap, 0.5 * rate);
        x[q] = brio_seeded(mean - half_gap, -0.5 * rate);
        brio_call_law(closed, x, y);
        difference[rate] = y[p] - y[q];
    }
    return brio_slope_between(difference[0], difference[1]);
}

BRIO_OUT_OF_LINE brio_tensor brio_apply_on_axes(const brio_tensor *a, const brio_closed_law *closed)
{
    const brio_principal_axes axes = brio_principal_axes_of(a);
    const double *value = axes.value;
    brio_scalar x[3];
    brio_scalar y[3];
    for (int p = 0; p < 3; p++)
        x[p] = brio_scalar_from(value[p], axes.change[p][p]);
    brio_call_law(closed, x, y);

    double quotient[3] = {0, 0, 0};
    for (int p = 0; p < 3; p++) {
        const int q = (p + 1) % 3;
        if (axes.change[p][q] == 0)
            continue;
        if (brio_are_apart(value[p], value[q])) {
            quotient[p] = brio_real(y[p] - y[q]) / (value[p] - value[q]);
            continue;
        }
        const double middle = brio_shear_slope(&axes, closed, p, 0);
        const double ends = value[p] == value[q] ? middle : brio_shear_slope(&axes, closed, p, 1);
        quotient[p] = brio_divided_difference(value[p], value[q], y[p], y[q], ends, middle);
    }
    return brio_tensor_on_axes(&axes, y, quotient);
}

#endif
