/* Reactions: what the pinned dofs of a boundary take up.
 *
 * The reaction of a side S is the residual against the test function that is 1 at its nodes. At a node that S
 * shares with pinned faces N, that residual r is the sum of two fluxes, F_S + F_N, each tested against the
 * node's shape function. S gets its own, and a share theta of what the two leave unexplained:
 *
 *     F_S + theta (r - F_S - F_N),    with theta the fraction of the node's faces that are in S.
 *
 * So the reactions of the sides add up to that of the whole. */
#pragma once

#include "discrete/discrete.h"

typedef struct {
    BrioNode formula;
    BrioCellPoint point;
    double weight;
} BrioCornerTerm;

/* A reaction, without its scale, is the sum of test x residual over all dofs and of weight x formula over the
 * corner terms. `test` arrives as zeros. It spoils the state's gradients. */
bool brio_expand_reaction(BrioDiscrete *discrete, const BrioField *result, double *test, GArray *corners,
                          GError **error);

/* Stores each reaction's value in the state, from the last residual; or 0 if there has been none. */
bool brio_find_reactions(BrioDiscrete *discrete, GError **error);
