/* Geometry objects: [geometry] sections, and equations whose plugin is one too. */
#pragma once

#include "read/names.h"

/* `instance` has not started. With NULL, the section's "plugin" says what it is. */
void brio_geometry_declare(BrioReader *reader, const BrioSection *section, BrioInstance *instance);
