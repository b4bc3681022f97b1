/* The Lagrange element of degree 1, by its usual name on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_p, 1, "p1", "Continuous and linear, on any shape: the same as q1");
