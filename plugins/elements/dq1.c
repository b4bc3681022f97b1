/* The Lagrange element of degree 1, with no continuity between cells. */
#include "instance.h"

ELEMENT_PLUGIN(broken_lagrange, 1, "dq1",
               "Discontinuous, with the functions of q1 in each cell, on any shape");
