/* Hairer and Wanner's five-stage method of order 4, from Solving Ordinary Differential Equations II. */
#include <brio/time-stepper.h>

BRIO_RUNGE_KUTTA("sdirk4", "An L-stable Runge-Kutta method of fourth order, with five stages", 4, {1. / 4},
                 {1. / 2, 1. / 4}, {17. / 50, -1. / 25, 1. / 4},
                 {371. / 1360, -137. / 2720, 15. / 544, 1. / 4},
                 {25. / 24, -49. / 48, 125. / 16, -85. / 12, 1. / 4});
