/* Keeping a moving mesh joined at its periodic seams. */
#pragma once

#include "state/layout.h"

/* Gives each free node that repeats another that one's displacement. Call it after the mesh's motion has been
 * constrained. */
void brio_constrain_seams(BrioLayout *layout, const BrioMesh *mesh);
