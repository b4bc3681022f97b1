/* The first mesh of a run that has remeshed. The mesh's plugin and its motion know only that one, so each
 * point of a later mesh is anchored where it would have been in it at the start. */
#pragma once

#include "space/locator.h"

typedef struct BrioAnchors BrioAnchors;

/* Where a point of one of its coarse cells was at the start. */
typedef void BrioFirstPosition(void *data, int root, const double local[3], double x[3]);

/* It takes the coarse mesh, and the element on it. */
BrioAnchors *brio_anchors_new(BrioCoarse *coarse, BrioElement *element, int refine,
                              BrioFirstPosition *position, void *data, GError **error);
void brio_anchors_free(BrioAnchors *anchors);

/* Finds a point in the coarse cells; or with `is_outer`, the nearest on their outside. */
bool brio_anchors_find(const BrioAnchors *anchors, const double x[3], bool is_outer, BrioCellPoint *anchor);
