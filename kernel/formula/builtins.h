/* What the operators, names and calls of a formula mean. A scope's own come first. */
#pragma once

#include "formula/parser.h"

/* left = left SIGN right, component by component; a number goes with each component of a vector. */
bool brio_builtin_operator(const BrioNamespace *names, const char *sign, BrioTensor *left,
                           const BrioTensor *right, GError **error);

bool brio_builtin_name(const BrioNamespace *names, const char *name, BrioTensor *value, GError **error);
bool brio_builtin_call(const BrioNamespace *names, const char *name, int count, const BrioTensor *arguments,
                       BrioTensor *value, GError **error);

/* The components of all the parts, one after another. */
bool brio_tensor_join(int count, const BrioTensor *parts, BrioTensor *joined, GError **error);
