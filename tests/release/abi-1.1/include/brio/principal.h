/* Functions of a symmetric tensor through its principal values, with derivatives that stay right where
 * those are equal, as at rest. Each takes the symmetric part of the tensor that it is given.
 *
 * A function of yours gets `parameters` as you pass them, and may be called at points near the
 * principal values. Derivatives by the parameters are kept. */
#ifndef BRIO_PRINCIPAL_H
#define BRIO_PRINCIPAL_H

#include <brio/principal-axes.h>

typedef brio_scalar brio_scalar_function(brio_scalar x, const brio_scalar *parameters);

/* f(A), the sum over p of f(x_p) n_p n_p^T, where A n_p = x_p n_p. */
BRIO_OUT_OF_LINE brio_tensor brio_tensor_function(brio_tensor a, brio_scalar_function *f,
                                                  const brio_scalar *parameters)
{
    const brio_principal_axes axes = brio_principal_axes_of(&a);
    const double *x = axes.value;
    brio_scalar y[3];
    double slope[3];
    for (int p = 0; p < 3; p++) {
        y[p] = f(x[p], parameters);
        slope[p] = axes.is_changing ? brio_slope_between(y[p], f(brio_seeded(x[p], 1), parameters)) : 0;
    }
    double quotient[3] = {0, 0, 0};
    for (int p = 0; p < 3; p++) {
        const int q = (p + 1) % 3;
        if (axes.change[p][q] == 0)
            continue;
        if (brio_are_apart(x[p], x[q])) {
            quotient[p] = brio_real(y[p] - y[q]) / (x[p] - x[q]);
            continue;
        }
        const double mean = (x[p] + x[q]) / 2;
        const double middle = brio_slope_between(f(mean, parameters), f(brio_seeded(mean, 1), parameters));
        quotient[p] = brio_divided_difference(x[p], x[q], y[p], y[q], (slope[p] + slope[q]) / 2, middle);
    }
    for (int p = 0; p < 3; p++)
        y[p] += brio_lift(brio_scalar_from(0, axes.change[p][p]), 0, slope[p]);
    return brio_tensor_on_axes(&axes, y, quotient);
}

static inline brio_scalar brio_principal_exp(brio_scalar x, const brio_scalar *parameters)
{
    (void)parameters;
    return brio_exp(x);
}

static inline brio_scalar brio_principal_log(brio_scalar x, const brio_scalar *parameters)
{
    (void)parameters;
    return brio_log(x);
}

static inline brio_scalar brio_principal_pow(brio_scalar x, const brio_scalar *exponent)
{
    return brio_pow(x, *exponent);
}

BRIO_INLINE brio_tensor brio_tensor_exp(brio_tensor a)
{
    return brio_tensor_function(a, brio_principal_exp, NULL);
}

BRIO_INLINE brio_tensor brio_tensor_log(brio_tensor a)
{
    return brio_tensor_function(a, brio_principal_log, NULL);
}

BRIO_INLINE brio_tensor brio_tensor_pow(brio_tensor a, brio_scalar exponent)
{
    return brio_tensor_function(a, brio_principal_pow, &exponent);
}

BRIO_INLINE brio_tensor brio_tensor_sqrt(brio_tensor a)
{
    return brio_tensor_pow(a, 0.5);
}

/* The sum over p of y_p n_p n_p^T, where `law` gives the three y from the three principal values x of A.
 * These come in no order, and exchanging two x must exchange the two y. */
BRIO_INLINE brio_tensor brio_tensor_isotropic(brio_tensor a, brio_principal_law *law,
                                              const brio_scalar *parameters)
{
    const brio_closed_law closed = {law, NULL, parameters};
    return brio_apply_on_axes(&a, &closed);
}

/* The second Piola-Kirchhoff stress dW/dE at Green's strain E, where `energy` gives W, for each undeformed
 * volume, as a symmetric function of the three principal stretches. The stress is exact, and its
 * derivatives have about ten digits. */
BRIO_INLINE brio_tensor brio_tensor_stress_of_energy(brio_tensor strain, brio_principal_energy *energy,
                                                     const brio_scalar *parameters)
{
    const brio_closed_law closed = {NULL, energy, parameters};
    return brio_apply_on_axes(&strain, &closed);
}

#endif
