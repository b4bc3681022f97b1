/* The [parameters] section. */
#pragma once

#include "read/names.h"

bool brio_parameters_declare(BrioReader *reader, GError **error);
