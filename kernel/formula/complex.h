/* Functions of complex numbers, in terms of their real and imaginary parts. */
#pragma once

#include "formula/expression.h"

/* Whether it is one of real, imag, conj and arg, which math.h lacks. */
bool brio_is_complex_function(const char *name);

/* As brio_apply(), with any operands, and for those four too. NULL if the function takes no complex number.
 */
BrioNode brio_apply_complex(BrioPool *pool, const char *name, BrioNode a, BrioNode b);
