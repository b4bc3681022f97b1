/* [mesh] sections. */
#pragma once

#include "read/names.h"

/* Adds the meshes, each with the fields of its nodes and the section of its motion. */
bool brio_meshes_declare(BrioReader *reader, GError **error);

/* The mesh that the section names under "mesh", or the only one. */
BrioMesh *brio_section_mesh(const BrioModel *model, const BrioSection *section, GError **error);
