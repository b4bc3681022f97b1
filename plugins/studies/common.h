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

static inline const char *plural(double count)
{
    return count == 1 ? "" : "s";
}
