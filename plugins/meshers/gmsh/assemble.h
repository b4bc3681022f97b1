/* A draft in the form that the kernel takes. */
#pragma once

#include "draft.h"

/* The mesh and its arrays are added to `memory`, which frees them. */
const brio_new_mesh *assemble(const draft *draft, GPtrArray *memory);
