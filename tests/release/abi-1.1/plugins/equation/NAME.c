/* A reaction-diffusion equation,
 *
 *     du/dt = div(diffusivity grad u) - reaction u^3 + source.
 *
 * Multiply by a test function psi and integrate by parts:
 *
 *     integral of  (du/dt + reaction u^3 - source) psi  +  (diffusivity grad u) . grad psi  =  0.
 *
 * An equation gives the factors of psi and of grad psi at one point, and nothing else. Brio brings
 * the elements, the time stepping, the motion of the mesh and the Jacobian. */
#include <brio/equation.h>

/* Names for the rows of the three tables at the end. */
enum { U };
enum { DIFFUSIVITY, REACTION, SOURCE };
enum { FLUX };

/* Each brio_scalar carries a derivative, which fabs(), pow() or a double would drop. Compute with
 * + - * / and with brio_abs(), brio_pow(), brio_exp() and the others of <brio/scalar.h>. */
static inline void weak_form(const brio_point *at, brio_terms *f)
{
    /* The indices are [row of the table][component], and for a gradient then [direction]. */
    const brio_scalar u = at->value[U][0];
    const brio_scalar diffusivity = at->coefficient[DIFFUSIVITY][0];
    const brio_scalar reaction = at->coefficient[REACTION][0];
    const brio_scalar source = at->coefficient[SOURCE][0];

    f->value[U][0] = at->rate[U][0] + reaction * u * u * u - source;
    for (int k = 0; k < at->dim; k++) {
        f->gradient[U][0][k] = diffusivity * at->gradient[U][0][k];
        f->output[FLUX][k] = -diffusivity * at->gradient[U][0][k];
    }
}

/* Fields and coefficients are the keys of [equation]. A coefficient takes any formula, even one in
 * other fields, and its third entry is the default. Outputs can be used in formulas, and are drawn. */
BRIO_EQUATION(weak_form, "@NAME@", "du/dt = div(diffusivity grad u) - reaction u^3 + source",
              .needs.time_derivatives = 1, /* since it reads at->rate */
              .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_C0, "The concentration u"}},
              .coefficients = {[DIFFUSIVITY] = {"diffusivity", BRIO_SCALAR, "1", "How fast u spreads"},
                               [REACTION] = {"reaction", BRIO_SCALAR, "0", "How fast u is used up"},
                               [SOURCE] = {"source", BRIO_SCALAR, "0", "How fast u is made"}},
              .outputs = {[FLUX] = {"flux", BRIO_VECTOR, BRIO_FLUX, "-diffusivity grad u"}});
