/* The problem's global unknowns and quantities, and results that are named after them. */
#pragma once

#include "pencils/vector.h"

static inline int quantity_count(brio_discrete *problem)
{
    return problem->overview(problem)->quantity_count;
}

/* Their values at the present state. */
static inline brio_result quantities_measure(brio_discrete *problem, double *values)
{
    for (int q = 0; q < quantity_count(problem); q++)
        BRIO_TRY(problem->value(problem, problem->result_name(problem, q), &values[q]));
    return BRIO_SUCCESS;
}

/* Sets the result PREFIX QUANTITY _ WORD. */
static inline brio_result quantity_report(brio_discrete *problem, const char *prefix, int q, const char *word,
                                          double value)
{
    g_autofree char *name = g_strconcat(prefix, problem->result_name(problem, q), "_", word, NULL);
    return problem->add_result(problem, name, value);
}

/* NAME.csv, and a plot of it, from rows that have an abscissa and then each quantity. */
static inline brio_result quantities_write(brio_discrete *problem, const char *name, const char *abscissa,
                                           const GArray *rows, bool is_scattered)
{
    const int count = quantity_count(problem);
    g_autofree const char **labels = g_new(const char *, count + 1);
    labels[0] = abscissa;
    for (int q = 0; q < count; q++)
        labels[q + 1] = problem->result_name(problem, q);
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .point_count = rows->len / (count + 1),
                                .column_count = count + 1,
                                .labels = labels,
                                .values = (const double *)rows->data,
                                .is_scattered = is_scattered};
    BRIO_TRY(problem->write_table(problem, &curves));
    return count > 0 ? problem->plot(problem, &curves) : BRIO_SUCCESS;
}
