/* A load on the boundary of a fluid or a solid: stress . n = traction - pressure n.
 *
 * A load that follows a solid is per deformed area, and n is the deformed normal. Nanson's formula
 * gives both: n da = cofactors(F) normal dA, with F = I + grad u. */
#include <brio/equation.h>

enum { U };
enum { TRACTION, PRESSURE, FOLLOW, AXISYMMETRIC };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar follow = at->coefficient[FOLLOW][0];
    brio_tensor deformation;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            deformation.at[i][j] =
                (i == j) + (i < at->dim && j < at->dim ? follow * at->gradient[U][i][j] : 0);

    const brio_tensor cofactors = brio_cofactors(&deformation);
    brio_scalar n_da[3];
    for (int i = 0; i < 3; i++)
        n_da[i] = brio_dot(at->dim, cofactors.at[i], at->normal);
    const brio_scalar da = brio_sqrt(brio_dot(at->dim, n_da, n_da));

    const brio_scalar axisymmetric = at->coefficient[AXISYMMETRIC][0];
    const brio_scalar radius = at->radial_weight + (at->dim < 3 ? follow * at->value[U][0] : 0);
    const brio_scalar weight = axisymmetric * radius + (1 - axisymmetric);

    for (int i = 0; i < 3; i++)
        f->value[U][i] =
            weight * (at->coefficient[PRESSURE][0] * n_da[i] - at->coefficient[TRACTION][i] * da);
}

BRIO_EQUATION(weak_form, "traction", "stress . n = traction - pressure n on a boundary",
              .needs.form = BRIO_ON_FACES,
              .fields = {[U] = {"unknown", BRIO_UP_TO_3, BRIO_C0, "A velocity or a displacement"}},
              .coefficients = {
                  [TRACTION] = {"traction", BRIO_UP_TO_3, "0", "Force per area"},
                  [PRESSURE] = {"pressure", BRIO_SCALAR, "0", "Force per area against the outward normal"},
                  [FOLLOW] = {"follow", BRIO_SCALAR, "no", "Whether area and normal are the displaced ones"},
                  [AXISYMMETRIC] = {"axisymmetric", BRIO_SCALAR, "no", "Whether to weight by the radius x"}});
