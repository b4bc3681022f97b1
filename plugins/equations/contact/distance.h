/* The geometry object `distance`, which is in the same plugin as the equation that uses it. */
#ifndef DISTANCE_H
#define DISTANCE_H

#include <brio/plugin.h>

extern const brio_component distance_component;

#endif
