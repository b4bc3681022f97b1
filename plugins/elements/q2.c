/* The quadratic Lagrange element on lines, quads and bricks. */
#include "instance.h"

ELEMENT_PLUGIN(cube_lagrange, 2, "q2",
               "Continuous and quadratic in each direction, on lines, quads and bricks");
