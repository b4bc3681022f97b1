/* Patches: cells that are sampled at the same local points, so that one table of shape functions serves them.
 *
 * On faces between cells a patch has two sides. Its points are then the same ones as each side's cell has
 * them, and the weights are for the first side's face. */
#pragma once

#include "space/space.h"

/* It owns all four. Those of the second side may be NULL. */
typedef struct {
    BrioQuadrature *points[2];
    GArray *cells[2];
} BrioPatch;

static inline int brio_patch_cell(const BrioPatch *patch, int side, int index)
{
    return g_array_index(patch->cells[side], int, index);
}

/* Stores point q of a cell, and after it the same point on the second side. */
static inline void brio_patch_point(const BrioPatch *patch, int index, int q, BrioCellPoint point[2])
{
    for (int side = 0; side < 2 && patch->points[side]; side++)
        point[side] = brio_cell_point(brio_patch_cell(patch, side, index), patch->points[side]->face,
                                      patch->points[side]->points[q]);
    point->beyond = patch->points[1] ? &point[1] : NULL;
}

/* Each of these gives an array that owns its patches, none of which is empty. */

/* A quadrature of a subdomain's cells, or of its faces. Those between cells have two sides if the subdomain
 * is inner or with `both_sides`, and any others are then left out. */
GPtrArray *brio_patches(const BrioForest *forest, const BrioSubdomain *subdomain, int degree,
                        bool both_sides);

/* An element's nodes in the cells that a subdomain touches; or with `by_face`, only those on its faces. */
GPtrArray *brio_node_patches(const BrioForest *forest, const BrioSubdomain *subdomain,
                             const BrioElement *element, bool by_face);
