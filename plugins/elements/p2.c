/* The quadratic Lagrange element on simplices. */
#include "instance.h"

ELEMENT_PLUGIN(simplex_lagrange, 2, "p2", "Continuous and quadratic, on lines, triangles and tetrahedra");
