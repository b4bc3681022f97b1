/* Giving one reading of a problem file the meshes, or the state, of another. */
#pragma once

#include "discrete/discrete.h"

/* The other's meshes with each cell split so many times. If they are new, the state is the initial one. */
bool brio_discrete_take_meshes(BrioDiscrete *discrete, const BrioDiscrete *from, int splits, GError **error);

/* The other's meshes, parameters, pinned changes and present dofs. A component that it lacks is 0. */
bool brio_discrete_take_state(BrioDiscrete *discrete, const BrioDiscrete *from, GError **error);
