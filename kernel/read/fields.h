/* [field] and [unknown] sections, and the declaring of [quantity] sections. */
#pragma once

#include "read/names.h"

bool brio_fields_declare(BrioReader *reader, GError **error);

/* Checks their keys, and finds their components and their meshes. */
bool brio_fields_check(BrioReader *reader, GError **error);

bool brio_unknown_read_residual(BrioReader *reader, BrioField *unknown, GError **error);
