/* Raviart and Thomas's element of the lowest order. */
#include "instance.h"

ELEMENT_PLUGIN(raviart_thomas, 0, "rt1",
               "Raviart-Thomas, lowest order: vectors with continuous normal parts");
