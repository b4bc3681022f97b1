/* The Lagrange element of degree 2. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 2, "q2", "Continuous and quadratic, on any shape");
