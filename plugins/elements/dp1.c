/* The discontinuous linear element. */
#include "instance.h"

ELEMENT_PLUGIN(discontinuous, 1, "dp1", "Discontinuous and linear in the local coordinates, on any shape");
