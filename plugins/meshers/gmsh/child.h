/* Running Gmsh in a process of its own. */
#pragma once

#include "draft.h"

/* Adds the inner vertices and the triangles to a draft that has its edges. */
brio_status fill_in_child(const wishes *wishes, draft *draft, size_field *field);
