/* The outputs of equations, such as a stress. */
#pragma once

#include "read/scope.h"

/* By its name, or by the equation's name and its own: stress, fluid_stress. */
BrioLookup brio_find_output(const BrioScope *scope, const char *name, BrioTensor *value, GError **error);

/* The one mesh that has an output of this name, or NULL. */
BrioMesh *brio_output_mesh(const BrioModel *model, const char *name);

/* The components of one; those of a matrix row by row, with the dimension of space in a row. */
bool brio_equation_output(BrioReader *reader, BrioEquation *equation, int output, BrioTensor *value,
                          GError **error);

/* The call of the plugin that gives them all, on these inputs. */
BrioNode brio_call_for_outputs(BrioPool *pool, const BrioEquation *equation, const BrioNode *inputs);
