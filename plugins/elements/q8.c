/* The Lagrange element of degree 8. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 8, "q8", "Continuous and of degree 8, with Gauss-Lobatto nodes, on any shape");
