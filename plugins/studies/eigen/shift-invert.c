/* Applying the spectral transformation, and judging what comes of it. */
#include "shift-invert.h"

#include <math.h>

enum { POWER_STEPS = 3 };

void shift_invert_clear(ShiftInvert *transform)
{
    g_clear_pointer(&transform->scales, g_free);
    g_clear_pointer(&transform->has_mass, g_free);
}

/* The largest |x_i| / scale_i. */
static double scaled_size(const ShiftInvert *transform, const Complex *x)
{
    double size = 0;
    for (int64_t i = 0; i < transform->pencil->order; i++)
        size = fmax(size, cabs(x[i]) / transform->scales[i]);
    return size;
}

/* The largest eigenvalue of Q^-1 M is about 1 / |s^2 - sigma^2| for the nearest s. */
static brio_result estimate_rate(ShiftInvert *transform)
{
    const Pencil *pencil = transform->pencil;
    g_autofree Complex *x = vector_random(pencil->order, 1);
    double gain = 1;
    for (int step = 0; step < POWER_STEPS && gain > 0; step++) {
        g_autofree Complex *last = g_steal_pointer(&x);
        x = vector_new(pencil->order);
        matrix_multiply(pencil->terms[2], 1 / scaled_size(transform, last), last, x);
        BRIO_TRY(factors_solve(transform->factors, false, x));
        gain = scaled_size(transform, x);
    }
    transform->rate = fmax(cabs(transform->shift), gain > 0 ? 1 / sqrt(gain) : pencil_fast_rate(pencil));
    return BRIO_SUCCESS;
}

brio_result shift_invert_begin(ShiftInvert *transform, const Pencil *pencil, Factors *factors, Complex shift)
{
    const Matrix *mass = pencil->terms[2];
    Matrix *shifted = pencil_at(pencil, shift);
    *transform = (ShiftInvert){.pencil = pencil,
                               .factors = factors,
                               .shift = shift,
                               .order = mass ? 2 * pencil->order : pencil->order,
                               .scales = matrix_column_scales(shifted),
                               .has_mass = g_new0(bool, pencil->order + 1)};
    for (int64_t at = 0; mass && at < mass->starts[mass->order]; at++)
        transform->has_mass[mass->columns[at]] = true;
    BRIO_TRY(factors_take(factors, shifted));
    return mass ? estimate_rate(transform) : BRIO_SUCCESS;
}

static brio_result apply(const ShiftInvert *transform, const Complex *given, Complex *image)
{
    const Pencil *pencil = transform->pencil;
    const int64_t n = pencil->order;
    const double *scales = transform->scales;
    g_autofree Complex *x = vector_new(n);
    g_autofree Complex *a = vector_new(n);
    for (int64_t i = 0; i < n; i++)
        x[i] = scales[i] * given[i];
    matrix_multiply(pencil->terms[1], -1, x, a);
    for (int64_t i = 0; pencil->terms[2] && i < n; i++)
        x[i] = transform->shift * x[i] + transform->rate * scales[i] * given[n + i];
    matrix_multiply(pencil->terms[2], -1, x, a);
    BRIO_TRY(factors_solve(transform->factors, false, a));
    for (int64_t i = 0; i < n; i++)
        image[i] = a[i] / scales[i];
    for (int64_t i = 0; pencil->terms[2] && i < n; i++)
        image[n + i] =
            transform->has_mass[i] ? (given[i] + transform->shift * image[i]) / transform->rate : 0;
    for (int64_t i = 0; transform->is_cayley && i < transform->order; i++)
        image[i] = given[i] + 2 * transform->shift * image[i];
    return pencil->problem->go_on(pencil->problem);
}

brio_status shift_invert_apply(void *data, const double *x, double *y)
{
    ShiftInvert *transform = data;
    transform->result = apply(transform, (const Complex *)x, (Complex *)y);
    return transform->result == BRIO_SUCCESS ? BRIO_OK : BRIO_FAILED;
}

/* One more application takes out what is left of the infinite eigenvalues' vectors. */
brio_result shift_invert_recover(ShiftInvert *transform, const Complex *eigenvector, Complex **x)
{
    *x = vector_new(transform->order);
    BRIO_TRY(apply(transform, eigenvector, *x));
    for (int64_t i = 0; i < transform->pencil->order; i++)
        (*x)[i] *= transform->scales[i];
    vector_scale(transform->pencil->order, 1 / scaled_size(transform, *x), *x);
    return BRIO_SUCCESS;
}

double shift_invert_residual(const ShiftInvert *transform, Complex s, const Complex *x)
{
    const Pencil *pencil = transform->pencil;
    g_autofree Complex *residual = vector_new(pencil->order);
    pencil_multiply(pencil, s, 1 / scaled_size(transform, x), x, residual);
    const double size = fmax(cabs(s), cabs(s - transform->shift));
    double worst = 0;
    for (int64_t row = 0; row < pencil->order; row++) {
        double terms = 0;
        for (int k = 2; k >= 0; k--)
            terms = size * terms + matrix_row_norm(pencil->terms[k], row, transform->scales);
        if (!(cabs(residual[row]) <= worst * terms))
            worst = isfinite(cabs(residual[row])) ? cabs(residual[row]) / terms : INFINITY;
    }
    return worst;
}
