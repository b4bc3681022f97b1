/* The table of each result on each level, and the plot of their errors. */
#include "converge.h"

#include <math.h>

enum { MOST_CURVES = 6 };

static brio_result write_table(const Converge *converge, brio_discrete *problem)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new();
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(double));
    g_ptr_array_add(labels, "level");
    g_ptr_array_add(labels, "cells");
    g_ptr_array_add(labels, "unknowns");
    for (guint i = 0; i < converge->series->len; i++)
        g_ptr_array_add(labels, ((Series *)converge->series->pdata[i])->name);
    for (int level = 0; level < converge->level_count; level++) {
        const double sizes[] = {level + 1, converge->cells[level], converge->unknowns[level]};
        g_array_append_vals(rows, sizes, G_N_ELEMENTS(sizes));
        for (guint i = 0; i < converge->series->len; i++)
            g_array_append_val(rows, ((Series *)converge->series->pdata[i])->values[level]);
    }
    const brio_curves table = {.size = sizeof table,
                               .name = "converge",
                               .point_count = converge->level_count,
                               .column_count = (int)labels->len,
                               .labels = (const char *const *)labels->pdata,
                               .values = (const double *)rows->data};
    return problem->write_table(problem, &table);
}

/* The distance from the extrapolated value; or without one, from the finest, plus the error of that. */
static double error_on_level(const Series *series, int level, int finest)
{
    const Estimate *estimate = &series->estimate;
    if (estimate->verdict == CONVERGING)
        return fabs(series->values[level] - estimate->extrapolated);
    return fabs(series->values[level] - series->values[finest]) + estimate->error;
}

static brio_result plot(const Converge *converge, brio_discrete *problem)
{
    const Series *shown[MOST_CURVES];
    int count = 0;
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(labels, g_strdup("level"));
    for (guint i = 0; i < converge->series->len && count < MOST_CURVES; i++) {
        const Series *series = converge->series->pdata[i];
        if (series->estimate.verdict == SETTLED || series->estimate.verdict == MISSING)
            continue;
        shown[count++] = series;
        g_ptr_array_add(labels, g_strdup_printf("log10 error of %s", series->name));
    }
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(double));
    for (int level = 0; level < converge->level_count; level++) {
        double row[MOST_CURVES + 1] = {level + 1};
        for (int i = 0; i < count; i++) {
            const double error = error_on_level(shown[i], level, converge->level_count - 1);
            row[i + 1] = error > 0 ? log10(error) : NAN;
        }
        g_array_append_vals(rows, row, count + 1);
    }
    const brio_curves curves = {.size = sizeof curves,
                                .name = "converge",
                                .point_count = converge->level_count,
                                .column_count = count + 1,
                                .labels = (const char *const *)labels->pdata,
                                .values = (const double *)rows->data};
    return count > 0 ? problem->plot(problem, &curves) : BRIO_SUCCESS;
}

brio_result converge_write(const Converge *converge, brio_discrete *problem)
{
    BRIO_TRY(write_table(converge, problem));
    return plot(converge, problem);
}
