/* Raviart and Thomas's element of the second order. */
#include "instance.h"

ELEMENT_PLUGIN(raviart_thomas, 1, "rt2",
               "Raviart-Thomas, second order: vectors with continuous normal parts");
