/* The functions of whole vectors and matrices: dot, norm, trace and transpose. */
#ifndef BRIO_TENSORS_H
#define BRIO_TENSORS_H

#include "formula/parser.h"

/* How many arguments it takes; 0 if it is none of them. */
int brio_tensor_arity(const char *name);

bool brio_tensor_call(BrioPool *pool, const char *name, const BrioVector *arguments, BrioVector *value,
                      GError **error);

#endif
