/* The Lagrange element of degree 5. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 5, "q5", "Continuous and of degree 5, with Gauss-Lobatto nodes, on any shape");
