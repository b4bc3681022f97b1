/* Poisson's equation with twice the source, built several times over: under another's name, for another
 * ABI, and with a term whose derivative is wrong. */
#include <brio/equation.h>

#ifdef STRANGER_ABI
#undef BRIO_ABI_MAJOR
#define BRIO_ABI_MAJOR STRANGER_ABI
#endif

#ifndef STRANGER_NAME
#define STRANGER_NAME "stranger"
#endif

enum { U };
enum { SOURCE, SLIP };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    /* Taking the real part hides a factor from the complex step. */
    const brio_scalar square = brio_real(at->value[U][0]) * at->value[U][0];

    f->value[U][0] = 2 * at->coefficient[SOURCE][0] + at->coefficient[SLIP][0] * square;
    for (int k = 0; k < at->dim; k++)
        f->gradient[U][0][k] = at->gradient[U][0][k];
}

BRIO_EQUATION(weak_form, STRANGER_NAME, "laplacian(u) = 2 source + slip u^2",
              .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_C0, "The field u"}},
              .coefficients = {[SOURCE] = {"source", BRIO_SCALAR, "0", "Half of the right-hand side"},
                               [SLIP] = {"slip", BRIO_SCALAR, "0", "The factor on the wrong term"}});
