/* The Lagrange element of degree 6, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 6, "p6", "Continuous and of degree 6, on any shape: the same as q6");
