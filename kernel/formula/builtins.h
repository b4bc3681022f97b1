/* What the operators, names and calls of a formula mean. A scope's own come first. */
#ifndef BRIO_FORMULA_BUILTINS_H
#define BRIO_FORMULA_BUILTINS_H

#include "formula/parser.h"

/* left = left SIGN right, component by component; a number goes with each component of a vector. */
bool brio_builtin_operator(BrioPool *pool, const char *sign, BrioVector *left, const BrioVector *right,
                           GError **error);

bool brio_builtin_name(const BrioScope *scope, const char *name, BrioVector *value, GError **error);
bool brio_builtin_call(const BrioScope *scope, const char *name, int count, const BrioVector *arguments,
                       BrioVector *value, GError **error);

/* The components of all the parts, one after another. */
bool brio_vector_join(int count, const BrioVector *parts, BrioVector *joined, GError **error);

#endif
