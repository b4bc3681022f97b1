/* What the shipped studies share. */
#pragma once

#include <brio/study.h>

/* Reads an option that must be above 0 into `number`, which keeps its value if the option is absent. */
static inline bool read_positive(brio_context *context, const char *key, double *number)
{
    if (brio_option_numbers(context, key, 1, number) == 0 || *number > 0)
        return true;
    brio_fail(context, key, "%s is %g, but must be above 0.", key, *number);
    return false;
}

/* For a study that needs the equations to depend on the present state alone. */
static inline brio_result refuse_point_state(brio_context *context, brio_discrete *problem)
{
    if (!problem->overview(problem)->has_point_state)
        return BRIO_SUCCESS;
    brio_fail(context, NULL,
              "a material or an equation remembers its history, which this study would leave out. Remove the "
              "study, or choose a law that has no state.");
    return BRIO_BAD_INPUT;
}

static inline const char *plural(double count)
{
    return count == 1 ? "" : "s";
}
