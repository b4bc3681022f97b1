/* The Lagrange element of degree 2, with no continuity between cells. */
#include "instance.h"

ELEMENT_PLUGIN(broken_lagrange, 2, "dq2",
               "Discontinuous, with the functions of q2 in each cell, on any shape");
