/* The backward differentiation formula of fourth order. */
#include "bdf.h"

BDF_PLUGIN(4, "bdf4", "Backward differences of fourth order; undamped waves may grow");
