/* How large each field and each residual must be to matter, measured with a Jacobian. With these, no test
 * of convergence depends on the problem's units.
 *
 * A block of the matrix is a field. The scales own their arrays, and a reference to the sparsity. */
#pragma once

#include "algebra/matrix.h"
#include "base/context.h"

typedef struct {
    BrioContext *context;
    BrioSparsity *sparsity;
    int order;
    int block_count;
    double *sizes;          /* [block]: its largest value, or what would be felt if that is next to zero */
    double *spreads;        /* [block]: the same, but less where most of that is an offset */
    double *couplings;      /* [r][f]: the infinity norm of block (r, f), for one component of f at a time */
    double *row_norms;      /* the sum over j of |J_ij| */
    BrioVector *magnitudes; /* the sum over j of |J_ij u_j|: a residual far below that is rounding */
} BrioScales;

/* The couplings and the norms are set by brio_diagnose(), and the rest by brio_scales_update(). */
BrioScales *brio_scales_new(BrioContext *context, BrioSparsity *sparsity);
void brio_scales_free(BrioScales *scales);

/* Finds the scales for the unknowns before and after a step, u and u - step. Returns how well the step
 * solves J step = right_side: the relative residual, with each row divided by its norm. */
double brio_scales_update(BrioScales *scales, const BrioMatrix *matrix, const BrioVector *unknowns,
                          const BrioVector *step, const BrioVector *right_side);

/* The scale of the field that a row belongs to. */
static inline double brio_scales_of_row(const BrioScales *scales, int row)
{
    return scales->sizes[scales->sparsity->row_blocks[row]];
}

/* The mean scale of the fields in the equations of field r, weighted by the norms C_rf. */
double brio_scales_partner_size(const BrioScales *scales, int r);

/* The largest entry of a step, relative to its field's scale. */
double brio_scales_step_norm(const BrioScales *scales, const BrioVector *step);

/* The same, relative to its field's spread. */
double brio_scales_spread_norm(const BrioScales *scales, const BrioVector *step);

/* The largest entry of a residual, relative to the terms of its equation. */
double brio_scales_residual_norm(const BrioScales *scales, const BrioVector *residual);

/* Whether a residual is as small as rounding lets it be. `shares` may be NULL, or add to the magnitudes. */
bool brio_scales_is_rounding(const BrioScales *scales, const BrioVector *residual, const BrioVector *shares);
