/* The linear Lagrange element on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(simplex_lagrange, 1, "p1", "Continuous and linear, on lines, triangles and tetrahedra");
