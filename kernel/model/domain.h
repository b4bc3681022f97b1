/* Where on a mesh a formula can be evaluated: only where its fields live. */
#pragma once

#include "model/model.h"

#define BRIO_INNER_FACES_NAME "inner-faces"

/* All the faces between two cells of a region. */
BrioSubdomain *brio_domain_inner_faces(const BrioMesh *mesh, const BrioSubdomain *region);

/* Whether it is made of faces that have a cell on each side. */
bool brio_domain_has_two_sides(const BrioMesh *mesh, const BrioSubdomain *subdomain);

/* Refuses a mesh on which the two sides of a face do not have the same axes. */
bool brio_domain_may_cross_faces(const BrioMesh *mesh, GError **error);

/* The subdomain that the section names under "on", or the whole mesh. */
BrioSubdomain *brio_domain_named(const BrioMesh *mesh, const BrioSection *section, BrioSubdomainKinds kinds,
                                 GError **error);

/* Takes from the subdomain what lies outside a field of the formulas. With `strict`, losing a cell is an
 * error; losing everything always is. Messages do not say where the formulas are from. */
bool brio_domain_narrow(const BrioMesh *mesh, BrioSubdomain *subdomain, int count, const BrioNode *formulas,
                        bool strict, GError **error);

/* The part of the first field in the formulas that does not live on the whole mesh; else the whole. */
const BrioSubdomain *brio_domain_of_first_field(const BrioMesh *mesh, int count, const BrioNode *formulas);

/* Narrows a boundary to the faces of the regions that the section names under "side", if it does. */
bool brio_domain_choose_side(const BrioMesh *mesh, BrioSubdomain *subdomain, const BrioSection *section,
                             GError **error);

/* The regions, or the faces, on which conditions pin a component; NULL if there are none. */
BrioSubdomain *brio_domain_pinned(const BrioModel *model, const BrioField *field, int component,
                                  bool of_faces);
