/* Reading a whole problem file into a model, in two passes. */
#pragma once

#include "read/names.h"

/* Declares the parameters, the meshes, the fields and the geometry objects. After this, no field is added,
 * so a state can be made for the reader's `loading`. */
bool brio_declare_model(BrioReader *reader, GError **error);

/* Reads only what the meshes need, for a look at them. The model is of no other use afterwards. */
bool brio_read_meshes(BrioReader *reader, GError **error);

/* Reads all the sections that make the equations F = 0. */
bool brio_read_model(BrioReader *reader, GError **error);
