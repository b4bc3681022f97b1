/* Nedelec's element of the first kind and the lowest order. */
#include "instance.h"

ELEMENT_PLUGIN(nedelec, 0, "nedelec1", "Nedelec, lowest order: vectors with continuous tangential parts");
