/* Taking shifted Jacobians apart into K, C and M. */
#include "pencils/pencil.h"

#include <math.h>

/* At this shift each power of it swamps the lower ones in any units, and none overflows. */
static const double HUGE_SHIFT = 0x1p250;
/* Its root lies between the sizes that two neighbouring powers can give an entry. */
static const double HUGE_ROOT = 0x1p125;

Pencil *pencil_new(brio_discrete *problem)
{
    const Pencil pencil = {
        .problem = problem, .order = problem->overview(problem)->unknown_count, .is_real = true};
    return g_memdup2(&pencil, sizeof pencil);
}

void pencil_free(Pencil *pencil)
{
    for (int k = 0; pencil && k < 3; k++)
        matrix_free(pencil->terms[k]);
    g_free(pencil);
}

/* C = (Q(h) - Q(-h)) / (2 h), which is exactly 0 where there is no damping. */
static brio_result find_damping(Pencil *pencil)
{
    const double h = exp2(round(log2(pencil_fast_rate(pencil))));
    for (int sign = -1; sign <= 1; sign += 2) {
        g_autoptr(Matrix) shifted = NULL;
        BRIO_TRY(matrix_of_jacobian(pencil->problem, sign * h, &shifted));
        matrix_add(&pencil->terms[1], sign / (2 * h), shifted);
    }
    return BRIO_SUCCESS;
}

/* With H huge, Q(H) - K is H^2 M; or H C, if there is no M. */
brio_result pencil_of_state(brio_discrete *problem, Pencil **made)
{
    g_autoptr(Pencil) pencil = pencil_new(problem);
    g_autoptr(Matrix) leading = NULL;
    BRIO_TRY(matrix_of_jacobian(problem, 0, &pencil->terms[0]));
    BRIO_TRY(matrix_of_jacobian(problem, HUGE_SHIFT, &leading));
    matrix_add(&leading, -1, pencil->terms[0]);
    const double largest = matrix_largest_entry(leading);
    if (largest > HUGE_SHIFT * HUGE_SHIFT * HUGE_ROOT)
        return brio_solve_failed(
            problem, "the equations have a third derivative in time, through a value that is pinned "
                     "to a rate. Give that rate a field of its own.");
    if (largest > HUGE_SHIFT * HUGE_ROOT) {
        matrix_prune(&leading, HUGE_SHIFT * HUGE_ROOT);
        matrix_add(&pencil->terms[2], 1 / (HUGE_SHIFT * HUGE_SHIFT), leading);
        BRIO_TRY(find_damping(pencil));
    } else {
        matrix_add(&pencil->terms[1], 1 / HUGE_SHIFT, leading);
    }
    matrix_prune(&pencil->terms[1], 0);
    *made = g_steal_pointer(&pencil);
    return BRIO_SUCCESS;
}

void pencil_add(Pencil *sum, Complex a, const Pencil *added)
{
    for (int k = 0; k < 3; k++)
        matrix_add(&sum->terms[k], a, added->terms[k]);
    sum->is_real &= added->is_real && cimag(a) == 0;
}

Matrix *pencil_at(const Pencil *pencil, Complex s)
{
    Matrix *sum = NULL;
    matrix_add(&sum, 1, pencil->terms[0]);
    matrix_add(&sum, s, pencil->terms[1]);
    matrix_add(&sum, s * s, pencil->terms[2]);
    return sum;
}

void pencil_multiply(const Pencil *pencil, Complex s, Complex a, const Complex *x, Complex *y)
{
    matrix_multiply(pencil->terms[0], a, x, y);
    matrix_multiply(pencil->terms[1], a * s, x, y);
    matrix_multiply(pencil->terms[2], a * s * s, x, y);
}

void pencil_multiply_slope(const Pencil *pencil, Complex s, Complex a, const Complex *x, Complex *y)
{
    matrix_multiply(pencil->terms[1], a, x, y);
    matrix_multiply(pencil->terms[2], 2 * a * s, x, y);
}

/* The geometric mean, over the rows, of the lesser of |K_i| / |C_i| and sqrt(|K_i| / |M_i|). */
double pencil_fast_rate(const Pencil *pencil)
{
    double sum = 0;
    int64_t count = 0;
    for (int64_t row = 0; row < pencil->order; row++) {
        const double stiffness = matrix_row_norm(pencil->terms[0], row, NULL);
        const double slowness = fmax(matrix_row_norm(pencil->terms[1], row, NULL) / stiffness,
                                     sqrt(matrix_row_norm(pencil->terms[2], row, NULL) / stiffness));
        if (slowness > 0 && isfinite(slowness)) {
            sum -= log(slowness);
            count++;
        }
    }
    return count ? exp(sum / (double)count) : 1;
}
