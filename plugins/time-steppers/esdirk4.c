/* The implicit half of Kennedy and Carpenter's (2003) ARK4(3)6L[2]SA. Its first stage is explicit, and each
 * of the others is of second order by itself. */
#include <brio/time-stepper.h>

BRIO_RUNGE_KUTTA("esdirk4", "As sdirk4, and more accurate where boundaries move or their values change", 4,
                 {0}, {1. / 4, 1. / 4}, {8611. / 62500, -1743. / 31250, 1. / 4},
                 {5012029. / 34652500, -654441. / 2922500, 174375. / 388108, 1. / 4},
                 {15267082809. / 155376265600, -71443401. / 120774400, 730878875. / 902184768,
                  2285395. / 8070912, 1. / 4},
                 {82889. / 524892, 0, 15625. / 83664, 69875. / 102672, -2260. / 8211, 1. / 4});
