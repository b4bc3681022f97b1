/* [dirichlet] sections. */
#pragma once

#include "read/names.h"

bool brio_conditions_read(BrioReader *reader, GError **error);
