/* Bounds on the unknowns, lower <= u <= upper, as the semismooth equations
 *
 *     min(max(F_i, c_i (u_i - upper_i)), c_i (u_i - lower_i)) = 0,
 *
 * in place of F_i = 0. Here c_i is the Jacobian's diagonal; where that is negative, min and max change
 * places. A row that takes a bound is active. With a finite hardness the bounds are soft, and a row that is
 * past one has F_i + hardness c_i (u_i - bound_i). A row with no diagonal, as a multiplier's, has a
 * compliance instead.
 */
#pragma once

#include "algebra/matrix.h"
#include "evaluate/evaluation.h"

/* It owns its arrays, which have an entry for each unknown of one layout. */
typedef struct {
    double *weights; /* c_i; 0 for an unknown that has no bounds */
    bool *can_soften;
    bool *is_active;
    double hardness;   /* infinite, unless the bounds are soft */
    bool has_changed;  /* the last residual has other active rows than the one before */
    double *norms;     /* of a multiplier's row, so that F_i / norm is a gap */
    double compliance; /* a multiplier that is off its bound has F_i + compliance c_i (u_i - bound_i) */
    double reach;      /* one whose gap is less than this is not active; as a rule 0 */
    double least_gap;  /* of the active multipliers, in the last residual */
} BrioBounds;

bool brio_model_has_bounds(const BrioModel *model);

/* From the Jacobian of F. */
BrioBounds *brio_bounds_new(const BrioLayout *layout, const BrioMatrix *jacobian);
void brio_bounds_free(BrioBounds *bounds);

/* Turns F into the semismooth residual, and then its Jacobian likewise. */
bool brio_bounds_apply(BrioBounds *bounds, BrioEvaluation *evaluation, BrioVector *residual, GError **error);
void brio_bounds_apply_to_jacobian(const BrioBounds *bounds, BrioMatrix *jacobian);
