/* The backward Euler method. */
#include "bdf.h"

BDF_PLUGIN(1, "bdf1", "Backward Euler: first order, and strongly damping");
