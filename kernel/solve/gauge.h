/* What a Jacobian tells of a problem: why it is singular, and how large each field and each residual
 * must be to matter. With these, no test of convergence depends on the problem's units. */
#ifndef BRIO_SOLVE_GAUGE_H
#define BRIO_SOLVE_GAUGE_H

#include "system/assembly.h"

/* A "strand" is one component of one field. */
typedef struct {
    const BrioField *field;
    int component;
    int first;   /* the first strand of its field */
    double size; /* of its field: the largest value, or what would be felt if that is next to zero */
} BrioStrand;

typedef struct {
    BrioSystem *system;
    GArray *strands;
    int *strand_of;     /* each equation's */
    double *row_norms;  /* the sum of |J_ij| over j */
    double *magnitudes; /* the sum of |J_ij u_j|: a residual that much smaller is rounding */
    double *couplings;  /* [row's first strand][column's]: the largest sum of |J_ij| in that block */
} BrioGauge;

BrioGauge *brio_gauge_new(BrioSystem *system);
void brio_gauge_free(BrioGauge *gauge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioGauge, brio_gauge_free)

/* Reads a new Jacobian, and marks it if it is symmetric. Fails with the cause if it is plainly singular. */
bool brio_gauge_inspect(BrioGauge *gauge, BrioMatrix *matrix, GError **error);

/* Stores J x, and the sum of |J_ij| bounds_j, for all rows. */
void brio_matrix_multiply(const BrioMatrix *matrix, const BrioTeam *team, const double *x,
                          const double *bounds, double *product, double *bound_product);

/* Finds the sizes for the values before and after a step. Returns the relative residual of J step =
 * right_side. */
double brio_gauge_weigh(BrioGauge *gauge, const BrioMatrix *matrix, const double *step,
                        const double *right_side);

/* The largest entry of a step, relative to its field's size. */
double brio_gauge_step_size(const BrioGauge *gauge, const double *step);

/* The largest entry of a residual, relative to the terms of its equation. */
double brio_gauge_residual_size(const BrioGauge *gauge, const double *residual);

/* Whether a residual is as small as rounding lets it be. */
bool brio_gauge_is_rounding(const BrioGauge *gauge, const double *residual);

/* 0 for a field with no equations. */
double brio_gauge_field_size(const BrioGauge *gauge, const BrioField *field);

#endif
