/* The Lagrange element of degree 1. */
#include "instance.h"

ELEMENT_PLUGIN(lagrange_q, 1, "q1", "Continuous and linear, on any shape");
