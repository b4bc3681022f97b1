/* A solid of any material, with small displacements. */
#include "small-strain.h"

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    balance(at, at->stress, f);
}

BRIO_EQUATION(weak_form, "small-strain", "A solid of any material, with small displacements",
              .fields = {SMALL_STRAIN_FIELDS}, SMALL_STRAIN_TABLES);
