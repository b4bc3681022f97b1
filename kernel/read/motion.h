/* The [motion] of a mesh. */
#pragma once

#include "read/names.h"

/* Defines the mesh's position, so that its motion is read when that is needed. */
void brio_motion_declare(BrioReader *reader, const BrioMesh *mesh);
