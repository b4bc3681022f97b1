/* What an equation's plugin is given at a point. */
#pragma once

#include "read/names.h"

/* The resolver of an equation: it fills in its inputs. */
bool brio_inputs_read(BrioReader *reader, const BrioDefinition *definition, GError **error);
