/* The Lagrange element of degree 6. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 6, "q6", "Continuous and of degree 6, with Gauss-Lobatto nodes, on any shape");
