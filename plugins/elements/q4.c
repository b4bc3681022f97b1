/* The Lagrange element of degree 4. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 4, "q4", "Continuous and of degree 4, with Gauss-Lobatto nodes, on any shape");
