/* The linear Lagrange element on lines, quads and bricks. */
#include "instance.h"

ELEMENT_PLUGIN(cube_lagrange, 1, "q1", "Continuous and linear in each direction, on lines, quads and bricks");
