/* Geometry objects: [geometry] and [table] sections, and equations whose plugin is one too. */
#pragma once

#include "read/names.h"

/* `instance` has not started. With NULL, the section's "plugin" says what it is. */
void brio_geometry_declare(BrioReader *reader, const BrioSection *section, BrioInstance *instance);

/* Fails unless a [table] has a name that formulas can call, and that nothing else has. */
bool brio_geometry_check_table(const BrioReader *reader, const BrioSection *section, GError **error);
