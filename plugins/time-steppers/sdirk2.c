/* Alexander's (1977) two-stage method of order 2, with gamma = 1 - 1 / sqrt(2). */
#include <brio/time-stepper.h>

#define GAMMA 0.29289321881345247560

BRIO_RUNGE_KUTTA("sdirk2", "An L-stable Runge-Kutta method of second order, with two stages", 2, {GAMMA},
                 {1 - GAMMA, GAMMA});
