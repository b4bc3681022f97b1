/* The Lagrange element of degree 4, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 4, "p4", "Continuous and of degree 4, on any shape: the same as q4");
