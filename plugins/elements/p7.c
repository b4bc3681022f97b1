/* The Lagrange element of degree 7, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 7, "p7", "Continuous and of degree 7, on any shape: the same as q7");
