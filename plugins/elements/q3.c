/* The cubic Lagrange element on lines, quads and bricks. */
#include "instance.h"

ELEMENT_PLUGIN(cube_lagrange, 3, "q3", "Continuous and cubic in each direction, on lines, quads and bricks");
