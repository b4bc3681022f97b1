/* Hooke's law in the deformed metric, sigma^ij = (2 mu G^ik G^jl + lambda G^ij G^kl) gamma_kl. */
#include "lame.h"
#include "strain.h"

static inline void law(const brio_material_point *at, brio_tensor *stress)
{
    const brio_scalar mu = lame_mu(at);
    const brio_scalar lambda = lame_lambda(at);
    const brio_tensor inverse = inverse_metric(&at->strain);
    const brio_tensor mixed = product(&inverse, &at->strain); /* G^ik gamma_kj */
    const brio_tensor raised = product(&mixed, &inverse);     /* G^ik gamma_kl G^lj */

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stress->at[i][j] = 2 * mu * raised.at[i][j] + lambda * trace(&mixed) * inverse.at[i][j];
    keep_volume_if(is_incompressible(at), stress);
}

BRIO_MATERIAL(law, "hookean", "Hooke's law in the deformed metric", LAME_COEFFICIENTS);
