/* A solid with small displacements that nearly or exactly keeps its volume, as one does in plastic flow. A
 * pressure field takes the place of the mean of the material's stress s:
 *
 *     stress = dev(s) - p I,    trace(s) / 3 + p = 0;
 *
 * or if the material is incompressible, trace(mechanical strain) = 0. */
#include "small-strain.h"

enum { P = U + 1 };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_tensor s = finite_stress(&at->stress);
    const brio_scalar excess = brio_tensor_trace(s) / 3 + at->value[P][0];
    const double incompressible = keeps_volume(&at->stress);
    balance(at, brio_tensor_shift(brio_tensor_deviator(s), -at->value[P][0]), f);
    f->value[P][0] =
        -(1 - incompressible) * excess - incompressible * brio_tensor_trace(mechanical_strain(at));
}

BRIO_EQUATION(weak_form, "small-strain-with-pressure",
              "A nearly or exactly incompressible solid of any material, with small displacements",
              .fields = {SMALL_STRAIN_FIELDS, [P] = {"pressure", BRIO_SCALAR, BRIO_L2,
                                                     "The field p: minus the mean stress"}},
              SMALL_STRAIN_TABLES);
