/* The principle of virtual displacements for a nearly or exactly incompressible solid. A pressure
 * field takes the place of the mean of the material's stress s, over the mesh's d directions:
 *
 *     sigma^ij = s^ij - (s^kl G_kl / d) G^ij - p G^ij.
 *
 * The pressure's basis tests det G = 1 if the solid is incompressible, and else p = -s^kl G_kl / d.
 * A stiff part of s that is a multiple of G^ij is then felt only through p, so it cannot lock. */
#include "solid.h"

enum { P = U + 1 };
enum { INCOMPRESSIBLE = SOLID_COEFFICIENT_COUNT };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_tensor strain = green_strain(at);
    const brio_tensor metric = deformed_metric(&strain);
    const brio_tensor inverse = inverse_metric(&strain);

    brio_scalar mean_stress = 0;
    for (int k = 0; k < at->dim; k++)
        mean_stress += brio_dot(at->dim, at->stress.at[k], metric.at[k]) / at->dim;
    const brio_scalar excess = mean_stress + at->value[P][0];

    brio_tensor sigma;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sigma.at[i][j] = at->stress.at[i][j] - excess * inverse.at[i][j];
    virtual_work(at, &sigma, f);
    describe_solid(at, &sigma, f);

    const brio_scalar incompressible = at->coefficient[INCOMPRESSIBLE][0];
    f->value[P][0] = -incompressible * dilatation(&strain) - (1 - incompressible) * excess;
}

BRIO_EQUATION(weak_form, "pvd-with-pressure",
              "A nearly or exactly incompressible solid with large displacements",
              .needs.time_derivatives = 2,
              .fields = {SOLID_FIELDS, [P] = {"pressure", BRIO_SCALAR, BRIO_L2,
                                              "The field p: minus the mean stress"}},
              .coefficients = {SOLID_COEFFICIENTS, [INCOMPRESSIBLE] = {"incompressible", BRIO_SCALAR, "no",
                                                                       "Whether det G = 1 exactly"}},
              .outputs = {SOLID_OUTPUTS});
