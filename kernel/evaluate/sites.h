/* Sums over too few points to be worth batches: at one point of space, or along junctions. */
#pragma once

#include "evaluate/evaluation.h"

/* A point of such a sum. */
typedef struct {
    BrioCellPoint point;
    brio_tracked weight;   /* with the length of an edge, but without the girth */
    brio_tracked slide[3]; /* 0, with the gradient of its local coordinates if it is fixed in space */
} BrioSite;

/* The point of space that the formulas give. It has a face if it lies on the outside of the mesh. */
bool brio_site_at(BrioEvaluation *evaluation, const BrioMesh *mesh, const BrioSubdomain *subdomain,
                  const GPtrArray *coordinates, BrioSite *site, GError **error);

/* The vertices of junctions, and on their edges the points of a quadrature. */
GArray *brio_sites_on_junctions(BrioEvaluation *evaluation, const BrioMesh *mesh,
                                const BrioSubdomain *subdomain, int degree);

/* weight x formula there. As the site slides through its cell, that gains the gradient df/ds_i ds_i. */
brio_tracked brio_site_evaluate(BrioEvaluation *evaluation, const BrioSite *site, BrioNode formula);
