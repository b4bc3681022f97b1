/* The discontinuous quadratic element. */
#include "instance.h"

ELEMENT_PLUGIN(discontinuous, 2, "dp2", "Discontinuous and quadratic in the local coordinates, on any shape");
