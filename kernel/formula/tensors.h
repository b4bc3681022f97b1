/* The functions of whole vectors and matrices: dot, norm, trace and transpose. */
#pragma once

#include "formula/parser.h"

/* How many arguments it takes; 0 if it is none of them. */
int brio_tensor_arity(const char *name);

bool brio_tensor_call(BrioPool *pool, const char *name, const BrioTensor *arguments, BrioTensor *value,
                      GError **error);
