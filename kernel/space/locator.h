/* Finding the cell that holds a point. */
#pragma once

#include "space/space.h"

typedef struct BrioLocator BrioLocator;

/* For the cells of `subdomain` whose nodes in `space` lie at `positions`, `dim` numbers each, which it
 * copies. */
BrioLocator *brio_locator_new(const BrioSpace *space, int dim, const double *positions,
                              const BrioSubdomain *subdomain);
void brio_locator_free(BrioLocator *locator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioLocator, brio_locator_free)

/* Finds the cell that holds the point, or nearly does: a point on a curved boundary may lie just
 * outside the cells, and then its local coordinates do too. `slopes` gets d local / d point, unless
 * it is NULL. */
bool brio_locator_find(const BrioLocator *locator, const double *point, BrioCellPoint *at,
                       double slopes[3][3]);

/* The same, but returns how far outside the nearest cell the point is, in local coordinates, if that is
 * little. */
double brio_locator_miss(const BrioLocator *locator, const double *point, BrioCellPoint *at,
                         double slopes[3][3]);
