/* The normals of a wall at the nodes of a field: n_a = the integral of psi_a n over the wall.
 *
 * With those, u_a . n_a = 0 at each node lets nothing through the wall, and a uniform pressure does no work
 * (Engelman, Sani and Gresho, 1982). */
#pragma once

#include "evaluate/evaluation.h"

/* The integrals on the reference cell for one field. It makes and owns its tables. */
typedef struct BrioNormals BrioNormals;

/* It belongs to the layout. Unless `is_exact`, a node whose psi_a has no integral gets a tiny multiple of the
 * face's normal at that node. */
BrioNormals *brio_normals_new(BrioLayout *layout, const BrioField *field, bool is_exact);

/* Adds weight x the integral of psi_a n over one face of a cell, whose nodes lie at `positions`. */
void brio_add_normal(BrioNormals *normals, BrioEvaluation *evaluation, const BrioField *positions, int cell,
                     int face, int a, double weight, brio_tracked normal[3]);
