/* The Lagrange element of degree 2, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 2, "p2", "Continuous and quadratic, on any shape: the same as q2");
