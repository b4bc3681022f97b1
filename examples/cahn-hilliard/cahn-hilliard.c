/* The Cahn-Hilliard equation, split into two of second order:
 *
 *     dc/dt = div(mobility grad mu),    mu = c^3 - c - width^2 laplacian(c).
 *
 * It conserves the integral of c, and lowers that of (c^2 - 1)^2 / 4 + width^2 |grad c|^2 / 2. */
#include <brio/equation.h>

enum { C, MU };
enum { WIDTH, MOBILITY };
enum { ENERGY_DENSITY };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar c = at->value[C][0];
    const brio_scalar *grad_c = at->gradient[C][0];
    const brio_scalar stiffness = at->coefficient[WIDTH][0] * at->coefficient[WIDTH][0];

    /* The definition of mu is tested like c, and the conservation law like mu. */
    f->value[MU][0] = -at->rate[C][0];
    f->value[C][0] = c * c * c - c - at->value[MU][0];
    for (int k = 0; k < at->dim; k++) {
        f->gradient[MU][0][k] = -at->coefficient[MOBILITY][0] * at->gradient[MU][0][k];
        f->gradient[C][0][k] = stiffness * grad_c[k];
    }
    f->output[ENERGY_DENSITY][0] =
        (c * c - 1) * (c * c - 1) / 4 + stiffness * brio_dot(at->dim, grad_c, grad_c) / 2;
}

BRIO_EQUATION(weak_form, "cahn-hilliard",
              "dc/dt = div(mobility grad mu), mu = c^3 - c - width^2 laplacian(c)",
              .needs.time_derivatives = 1,
              .fields = {[C] = {"concentration", BRIO_SCALAR, BRIO_C0, "c, which is -1 or 1 in a pure phase"},
                         [MU] = {"potential", BRIO_SCALAR, BRIO_C0, "The chemical potential mu"}},
              .coefficients = {[WIDTH] = {"width", BRIO_SCALAR, NULL, "The scale of an interface"},
                               [MOBILITY] = {"mobility", BRIO_SCALAR, "1", "How fast c follows mu"}},
              .outputs = {[ENERGY_DENSITY] = {"energy_density", BRIO_SCALAR, BRIO_OUTPUT, "Per volume"}});
