/* The Lagrange element of degree 7. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 7, "q7", "Continuous and of degree 7, with Gauss-Lobatto nodes, on any shape");
