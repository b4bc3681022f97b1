/* A state in a form that outlives its model. docs/checkpoints.md describes it. */
#pragma once

#include "discrete/discrete.h"

#define BRIO_STATE_TYPE "(dadba{sd}a(tay)a(ssutaad))"
#define BRIO_KEPT_TYPE "a{sa(ssutaad)}"

/* The dofs and their history, perhaps with the varied parameters; and the kept vectors. */
GVariant *brio_state_pack(const BrioState *state, bool with_parameters);
GVariant *brio_state_pack_kept(const BrioState *state);

/* The varied parameters of a packed state, of type a{sd}. */
static inline GVariant *brio_packed_parameters(GVariant *packed)
{
    return g_variant_get_child_value(packed, 3);
}

/* A prepared state of the problem's model. `kept` may be NULL. Fails if the model's meshes or fields are
 * not those that were packed. */
BrioState *brio_state_unpack(const BrioDiscrete *discrete, GVariant *packed, GVariant *kept, GError **error);
