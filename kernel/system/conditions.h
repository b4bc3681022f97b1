/* What the two kinds of [dirichlet] rule share: those by formula, and those that hold a direction. */
#ifndef BRIO_SYSTEM_CONDITIONS_H
#define BRIO_SYSTEM_CONDITIONS_H

#include "system/system.h"

/* Takes node `a` of the basis, which is `node` of the space and does not hang, at its place. */
typedef bool BrioNodeVisitor(void *data, int node, int a, const BrioPlace *place, GError **error);

/* Visits the nodes of a field in the cells, or on the faces, of a part; some more than once. In place
 * of a node that hangs it visits the masters, first, with a face of -1. */
bool brio_visit_nodes(const BrioSystem *system, const BrioField *field, const BrioPart *part,
                      BrioNodeVisitor *visit, void *data, GError **error);

/* Whether node `a` is a derivative across the face. */
bool brio_is_across(const BrioBasis *basis, int a, int face);

/* Makes a value follow a formula's derivative of the kind that node `a` has, plus its masters. */
bool brio_pin_to_formula(BrioSystem *system, BrioDependent dependent, int a, BrioNode formula,
                         const BrioSlope *masters, GError **error);

/* Applies "clamped" or "symmetry". `held` remembers, from one condition to the next, the directions
 * in which each vector of values is held. */
GHashTable *brio_holds_new(void);
bool brio_apply_hold(BrioSystem *system, const BrioCondition *condition, GHashTable *held, GError **error);

#endif
