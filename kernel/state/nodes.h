/* The nodes of a field in a layout: walking over them, and those that hang. */
#pragma once

#include "state/layout.h"

/* Takes node `a` of the basis, which is `node` of the space and does not hang, at its point. */
typedef bool BrioNodeVisitor(void *data, int node, int a, const BrioCellPoint *point, GError **error);

/* Visits the nodes of a field in the cells, or on the faces, of a subdomain; some more than once. For a
 * node that hangs it visits the masters, before all other nodes and with a face of -1. */
bool brio_visit_nodes(const BrioLayout *layout, const BrioField *field, const BrioSubdomain *subdomain,
                      BrioNodeVisitor *visit, void *data, GError **error);

/* If a field lives on a boundary, visits its nodes on the edges and vertices of another, with a face of -1.
 * brio_visit_nodes() misses those where the two boundaries' faces belong to different cells. */
bool brio_visit_rim(const BrioLayout *layout, const BrioField *field, const BrioSubdomain *boundary,
                    BrioNodeVisitor *visit, void *data, GError **error);

/* Constrains the field's hanging nodes to follow their masters. */
void brio_constrain_hanging(BrioLayout *layout, const BrioField *field);

/* Sets them so in an array of all dofs. */
void brio_interpolate_hanging(const BrioLayout *layout, const BrioField *field, double *dofs);

/* Where a field is cut, gives each node the greatest of its own number and those across the cut. */
void brio_share_across_cuts(const BrioLayout *layout, const BrioField *field, double *numbers);

/* Adds weight x dof to a sum, of BrioSparseEntry, over dofs that do not hang. */
void brio_add_unhung(const BrioLayout *layout, int dof, double weight, GArray *sum);
