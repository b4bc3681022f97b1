/* Where nodes lie: on their macro elements at first, and then where the node update puts them. */
#pragma once

#include "evaluate/evaluation.h"

/* A point of one of the plugin's coarse cells, as that has it. A failure sticks to the tape. */
brio_status brio_first_position(const BrioMesh *mesh, brio_tape *tape, int root, const double local[3],
                                brio_tracked *position);

/* The same for the mesh's coarse cells, which a mesher may have made. */
brio_status brio_macro_position(const BrioMesh *mesh, brio_tape *tape, int root, const double local[3],
                                brio_tracked *position);

/* A point of the plugin's coarse cells, where the node update has it now. */
void brio_moved_position(BrioEvaluation *evaluation, const BrioMesh *mesh, int root, const double local[3],
                         brio_tracked position[3]);

/* Sets a mesh's reference nodes, and fits its transforms to them. */
bool brio_place_reference(BrioEvaluation *evaluation, const BrioMesh *mesh, GError **error);

/* Sets the origin of a mesh that a mesher has made. */
void brio_place_origin(BrioEvaluation *evaluation, const BrioMesh *mesh);

/* In an array with an entry for each input, passes those of the reference nodes on to what places them. */
void brio_pull_back_reference(BrioEvaluation *evaluation, const BrioMesh *mesh, double *sums);

/* Puts the constrained nodes of a moving mesh where the present dofs have them; with `all`, the rest too. */
bool brio_place_moving(BrioEvaluation *evaluation, const BrioMesh *mesh, bool all, GError **error);

/* Makes the nodes that the motion places, and that do not hang, follow it. */
void brio_constrain_motion(BrioLayout *layout, const BrioMesh *mesh);
