/* Gmsh's part of the work. */
#pragma once

#include "draft.h"

/* Adds the inner vertices and the triangles to a draft that has its edges. Returns NULL, or what went wrong.
 * It leaves Gmsh's global state and its memory as they fall, so call it in a process of its own. */
const char *fill_with_gmsh(draft *draft, size_field *field);
