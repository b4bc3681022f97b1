/* Slip walls: "symmetry" for a vector whose dofs are its values. At each node of the wall,
 *
 *     n_r . (u - w) = 0    for one normal n_r, or at a corner for several,
 *
 * where w is the condition's formulas. Each row is solved for one component, its pivot:
 *
 *     u_p = w_p + the sum over the other components of m_c (u_c - w_c).
 *
 * The weights m_c follow the wall as it moves, with their gradients. */
#pragma once

#include "constraints/normals.h"

/* One face's share in a normal: weight x the integral of psi_a n. */
typedef struct {
    int node;
    int cell;
    int face;
    int a;
    double weight;
    int row; /* the normal that it belongs to */
    const BrioCondition *condition;
    double direction[3]; /* of unit length, on the reference mesh */
} BrioWallShare;

/* One node's rows. It borrows all that it points to from the layout. */
typedef struct {
    const BrioField *field;
    BrioNormals *normals;
    const BrioWallShare *shares;
    int share_count;
    int row_count;
    int rows[3]; /* which of the shares' each is */
    int pivots[3];
    brio_tracked weights[3][3]; /* [row][master] */
    BrioConstraint pins[3];     /* each component's earlier pin, which holds unless it is a pivot; or zeros */
    const BrioConstraint *overruled; /* [component]: the pins of a whole vector, if the wall overrules them */
} BrioSlipNode;

/* A node's row, as the wall is now: the sum of its shares, of unit length. */
void brio_slip_normal(BrioEvaluation *evaluation, const BrioSlipNode *slip, int row, brio_tracked normal[3]);

/* Whether the normals can change while one layout lasts. */
bool brio_wall_can_turn(const BrioMesh *mesh);

/* Constrains a node's pivots. */
void brio_constrain_slip(BrioEvaluation *evaluation, BrioSlipNode *slip);

/* Where a wall has turned so far that a pivot is weak, makes a stronger component the pivot, and the old
 * pivot its unknown, or pinned again. Returns whether it has changed any. */
bool brio_renew_pivots(const BrioEvaluation *evaluation);
