/* The Lagrange element of degree 3. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 3, "q3", "Continuous and cubic, on any shape");
