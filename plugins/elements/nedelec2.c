/* Nedelec's element of the first kind and the second order. */
#include "instance.h"

ELEMENT_PLUGIN(nedelec, 1, "nedelec2", "Nedelec, second order: vectors with continuous tangential parts");
