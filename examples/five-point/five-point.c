/* Poisson's equation by the five-point stencil, as a discrete equation. At each free node,
 *
 *     (4 u - the sum of its four neighbours) / spacing^2 + source = 0.
 *
 * The neighbours are a coefficient: the problem file calls the field at their points, and Brio follows
 * those calls into the Jacobian. */
#include <brio/equation.h>

enum { U };
enum { NEIGHBOURS, SPACING, SOURCE };

static inline void residual(const brio_point *at, brio_terms *f)
{
    const brio_scalar h = at->coefficient[SPACING][0];
    f->value[U][0] = at->coefficient[SOURCE][0];
    for (int i = 0; i < 4; i++)
        f->value[U][0] += (at->value[U][0] - at->coefficient[NEIGHBOURS][i]) / (h * h);
}

BRIO_EQUATION(residual, "five-point", "laplacian(u) = source, by finite differences",
              .needs.form = BRIO_DISCRETE, .needs.dim = 2,
              .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_L2, "The field u, with a node at each point"}},
              .coefficients = {[NEIGHBOURS] = {"neighbours", 4, NULL, "u at the four nearest points"},
                               [SPACING] = {"spacing", BRIO_SCALAR, NULL, "How far away they are"},
                               [SOURCE] = {"source", BRIO_SCALAR, "0", "Right-hand side"}});
