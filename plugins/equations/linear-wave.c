/* The wave equation, d2u/dt2 = div(speed^2 grad u) - source. */
#include <brio/equation.h>

enum { U };
enum { SPEED, SOURCE };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar speed = at->coefficient[SPEED][0];

    f->value[U][0] = at->acceleration[U][0] + at->coefficient[SOURCE][0];
    for (int k = 0; k < at->dim; k++)
        f->gradient[U][0][k] = speed * speed * at->gradient[U][0][k];
}

BRIO_EQUATION(weak_form, "linear-wave", "d2u/dt2 = div(speed^2 grad u) - source", .needs.time_derivatives = 2,
              .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_C0, "The field u"}},
              .coefficients = {[SPEED] = {"speed", BRIO_SCALAR, "1", "Speed of the waves"},
                               [SOURCE] = {"source", BRIO_SCALAR, "0", "Forcing, with a minus sign"}});
