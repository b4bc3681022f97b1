/* Finding the cell that holds a point. */
#ifndef BRIO_MESH_LOCATOR_H
#define BRIO_MESH_LOCATOR_H

#include "mesh/space.h"

/* A point of a mesh. */
typedef struct {
    int cell;
    int face; /* the face that it is taken to lie on, or -1 */
    double local[3];
} BrioPlace;

typedef struct BrioLocator BrioLocator;

/* For the cells of `part` whose nodes in `space` lie at `positions`, `dim` numbers each, which it copies. */
BrioLocator *brio_locator_new(const BrioSpace *space, int dim, const double *positions, const BrioPart *part);
void brio_locator_free(BrioLocator *locator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioLocator, brio_locator_free)

/* Finds the cell that holds the point, or nearly does: a point on a curved boundary may lie just
 * outside the cells, and then its local coordinates do too. `slopes` gets d local / d point, unless
 * it is NULL. */
bool brio_locator_find(const BrioLocator *locator, const double *point, BrioPlace *place,
                       double slopes[3][3]);

#endif
