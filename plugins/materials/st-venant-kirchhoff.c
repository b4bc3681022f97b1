/* Hooke's law in the undeformed metric, sigma = 2 mu gamma + lambda trace(gamma) I.
 *
 * A large lambda keeps trace(gamma) small, which is the change of volume only at small strains. */
#include "lame.h"
#include "strain.h"

static inline void law(const brio_material_point *at, brio_tensor *stress)
{
    const brio_scalar mu = lame_mu(at);
    const brio_scalar lambda = lame_lambda(at);

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stress->at[i][j] = 2 * mu * at->strain.at[i][j] + (i == j ? lambda * trace(&at->strain) : 0);
    keep_volume_if(is_incompressible(at), stress);
}

BRIO_MATERIAL(law, "st-venant-kirchhoff", "Hooke's law in the undeformed metric", LAME_COEFFICIENTS);
