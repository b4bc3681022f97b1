/* The Lagrange element of degree 8, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 8, "p8", "Continuous and of degree 8, on any shape: the same as q8");
