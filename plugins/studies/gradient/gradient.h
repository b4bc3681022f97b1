/* The study [gradient]: what its section asks for. */
#pragma once

#include "derivatives/derivatives.h"
#include "derivatives/mass.h"

/* It owns its inputs and its lists. */
typedef struct {
    brio_context *context;
    const char *prefix;
    Inputs inputs;
    int count;
    GStrv formulas;
    GStrv names; /* of the formulas, in results */
} Gradient;

/* In both, `masses` has one Mass for each field of the inputs, and `found` an item for each formula. */

/* report.c: the results, the fields in the frames and the pictures, of all that have been found. */
brio_result gradient_report(const Gradient *gradient, brio_discrete *problem, const GPtrArray *masses,
                            const Derivatives *found);

/* taylor.c: the order of Taylor's remainder. It fails if that is below 2. */
brio_result gradient_check(const Gradient *gradient, brio_discrete *problem, const GPtrArray *masses,
                           const Derivatives *found);
