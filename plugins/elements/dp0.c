/* The element that is constant in each cell. */
#include "instance.h"

ELEMENT_PLUGIN(discontinuous, 0, "dp0", "Constant in each cell, on any shape");
