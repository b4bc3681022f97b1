/* The Lagrange element of degree 3, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 3, "p3", "Continuous and cubic, on any shape: the same as q3");
