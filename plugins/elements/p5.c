/* The Lagrange element of degree 5, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 5, "p5", "Continuous and of degree 5, on any shape: the same as q5");
