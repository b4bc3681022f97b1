/* Poisson's equation, laplacian(u) = source. */
#include <brio/equation.h>

enum { U };
enum { SOURCE };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    f->value[U][0] = at->coefficient[SOURCE][0];
    for (int k = 0; k < at->dim; k++)
        f->gradient[U][0][k] = at->gradient[U][0][k];
}

BRIO_EQUATION(weak_form, "poisson", "laplacian(u) = source",
              .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_C0, "The field u"}},
              .coefficients = {[SOURCE] = {"source", BRIO_SCALAR, "0", "Right-hand side"}});
