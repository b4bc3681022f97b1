/* The backward differentiation formula of second order. */
#include "bdf.h"

BDF_PLUGIN(2, "bdf2", "Backward differences of second order, stable for any size of even step");
