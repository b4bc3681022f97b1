/* Large-displacement elasticity by the principle of virtual displacements,
 *
 *     integral of ( sigma^ij delta gamma_ij + (density R_tt - body-force) . delta R ) dv = 0,
 *
 * over the undeformed body, with sigma the material's answer to Green's strain gamma. */
#include "solid.h"

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    virtual_work(at, &at->stress, f);
    describe_solid(at, &at->stress, f);
}

BRIO_EQUATION(weak_form, "pvd", "A compressible solid with large displacements", .needs.time_derivatives = 2,
              .fields = {SOLID_FIELDS}, .coefficients = {SOLID_COEFFICIENTS}, .outputs = {SOLID_OUTPUTS});
