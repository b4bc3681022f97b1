/* What the calls in a formula stand for. */
#pragma once

#include "read/scope.h"

bool brio_is_operator(const char *name);

/* The operators dx, dy, dz, dt, grad, div and test, and calls of geometry objects and fields. The
 * namespace's data is a BrioScope. */
BrioLookup brio_find_call(const BrioNamespace *names, const char *name, int count,
                          const BrioTensor *arguments, BrioTensor *value, GError **error);

/* A geometry object, or a field as a function of its mesh's coordinates. Each gives NULL with no error if
 * there is none of that name. */
const BrioFunction *brio_geometry_function(BrioReader *reader, const char *name, GError **error);
const BrioFunction *brio_field_function(BrioReader *reader, const char *name, GError **error);

/* A field as a call at the scope's own point, which finds it in the cell beyond a face too. */
BrioLookup brio_call_in_place(const BrioScope *scope, const BrioField *field, BrioTensor *value,
                              GError **error);
