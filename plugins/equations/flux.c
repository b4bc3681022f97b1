/* A prescribed flux through a boundary: the Neumann condition of a scalar equation.
 *
 * The flux is the outward conormal derivative: du/dn for Poisson's equation, conductivity du/dn for
 * the heat equation. A flux that names the field itself makes a Robin condition. */
#include <brio/equation.h>

enum { U };
enum { FLUX };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    f->value[U][0] = -at->coefficient[FLUX][0];
}

BRIO_EQUATION(weak_form, "flux", "du/dn = flux on a boundary, with du/dn the outward conormal derivative",
              .needs.form = BRIO_ON_FACES, .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_L2, "The field u"}},
              .coefficients = {[FLUX] = {"flux", BRIO_SCALAR, "0", "The outward conormal derivative of u"}});
