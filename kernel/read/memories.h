/* The fields that hold the state of an equation and of its material at quadrature points. */
#pragma once

#include "read/names.h"

/* Adds them to the model, once the equation has its subdomain. Their formulas come with its inputs. */
bool brio_memories_add(BrioReader *reader, BrioEquation *equation, GError **error);

/* The time since they were kept. */
BrioNode brio_memories_step(const BrioModel *model, const BrioEquation *equation);
