/* The heat equation, capacity du/dt = div(conductivity grad u) - source. */
#include <brio/equation.h>

enum { U };
enum { CAPACITY, CONDUCTIVITY, SOURCE };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    f->value[U][0] = at->coefficient[CAPACITY][0] * at->rate[U][0] + at->coefficient[SOURCE][0];
    for (int k = 0; k < at->dim; k++)
        f->gradient[U][0][k] = at->coefficient[CONDUCTIVITY][0] * at->gradient[U][0][k];
}

BRIO_EQUATION(weak_form, "unsteady-heat", "capacity du/dt = div(conductivity grad u) - source",
              .needs.time_derivatives = 1,
              .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_C0, "The temperature u"}},
              .coefficients = {[CAPACITY] = {"capacity", BRIO_SCALAR, "1", "Heat capacity per volume"},
                               [CONDUCTIVITY] = {"conductivity", BRIO_SCALAR, "1", "Thermal conductivity"},
                               [SOURCE] = {"source", BRIO_SCALAR, "0", "The rate at which heat is removed"}});
