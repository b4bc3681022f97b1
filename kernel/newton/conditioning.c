/* Estimating the effect of rounding with one more solve. */
#include "newton/conditioning.h"

#include <float.h>
#include <math.h>

/* A solve is spent on the estimate if a step suggests a relative change above the first of these, and a
 * change above the second gets a warning. */
static const double SUSPECT_CHANGE = 1e-8;
static const double HARMFUL_CHANGE = 1e-4;

/* |step| over the largest, among the fields, of sum |F_i| / sum (|J| |u|)_i. */
void brio_note_magnification(const BrioIterate *iterate)
{
    BrioNewton *newton = iterate->newton;
    const BrioScales *scales = newton->scales;
    g_autofree double *residuals = g_new0(double, scales->block_count);
    g_autofree double *terms = g_new0(double, scales->block_count);
    const double *residual = brio_vector_entries(iterate->residual);
    const double *magnitudes = brio_vector_entries(scales->magnitudes);
    for (int i = 0; i < scales->order; i++) {
        residuals[scales->sparsity->row_blocks[i]] += fabs(residual[i]);
        terms[scales->sparsity->row_blocks[i]] += magnitudes[i];
    }
    double share = 0;
    for (int f = 0; f < scales->block_count; f++)
        share = fmax(share, residuals[f] / terms[f]);
    newton->magnification = fmax(newton->magnification, brio_scales_step_norm(scales, iterate->step) / share);
}

void brio_check_conditioning(const BrioIterate *iterate)
{
    BrioNewton *newton = iterate->newton;
    if (newton->iterations == 0 || iterate->border->count > 0 || !brio_linear_solver_matrix(newton->solver))
        return;
    /* One field can hide another's magnification, so a direct solver always looks once on each mesh. */
    const bool may_hide = newton->scales->block_count > 1 && !newton->is_checked &&
                          !brio_linear_solver_is_iterative(newton->solver);
    if (!may_hide && DBL_EPSILON * newton->magnification < SUSPECT_CHANGE)
        return;
    newton->is_checked = true;
    g_autoptr(GError) ignored = NULL;
    g_autoptr(BrioVector) change = brio_vector_new(newton->scales->order);
    if (!brio_linear_solver_solve(newton->solver, newton->scales->magnitudes, change, 0.1, &ignored))
        return;
    const double size = DBL_EPSILON / 2 * brio_scales_step_norm(newton->scales, change);
    if (size > HARMFUL_CHANGE)
        brio_warn_at(
            &newton->context->report, NULL,
            "the equations are so ill-conditioned that rounding may have changed the solution by %.2g%%: "
            "they are nearly beyond double precision. Lessen any contrast of coefficients, or use fewer "
            "cells along a slender body.",
            100 * fmin(size, 1));
}
