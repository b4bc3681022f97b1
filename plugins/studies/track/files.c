/* The results, the table and the picture of a curve. */
#include "curve.h"

#include <string.h>

void curve_keep_rows(Curve *curve, int count)
{
    while ((int)curve->rows->len < count) {
        double *row = g_new0(double, AMPLITUDE);
        for (int j = 0; j < AMPLITUDE; j++) {
            g_autofree char *name = g_strdup_printf("%u-%d", curve->rows->len, j);
            curve->problem->variable(curve->problem, name, &row[j]);
        }
        g_ptr_array_add(curve->rows, row);
    }
}

brio_result curve_record(Curve *curve)
{
    const double *x = curve->point->x.at;
    const char *const names[] = {curve->parameters[FIRST], curve->parameters[SECOND], "frequency"};
    curve_keep_rows(curve, (int)curve->now.steps_taken + 1);
    memcpy(curve->rows->pdata[(int)curve->now.steps_taken], x, AMPLITUDE * sizeof(double));
    for (int j = 0; j < (curve->now.point.kind == HOPF ? AMPLITUDE : FREQUENCY); j++) {
        g_autofree char *name = g_strconcat(curve->prefix, "track_", names[j], NULL);
        BRIO_TRY(curve->problem->add_result(curve->problem, name, x[j]));
    }
    return BRIO_SUCCESS;
}

static brio_result write_columns(const Curve *curve, int width,
                                 brio_result (*write)(brio_discrete *, const brio_curves *))
{
    const char *const labels[] = {curve->parameters[SECOND], curve->parameters[FIRST], "frequency"};
    g_autofree char *name = g_strconcat(curve->prefix, "track", NULL);
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    const int count = (int)curve->accepted.steps_taken + 1;
    for (int i = 0; i < count; i++) {
        const double *x = curve->rows->pdata[i];
        const double row[] = {x[SECOND], x[FIRST], x[FREQUENCY]};
        g_array_append_vals(values, row, width);
    }
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .point_count = count,
                                .column_count = width,
                                .labels = labels,
                                .values = (const double *)values->data};
    return write(curve->problem, &curves);
}

brio_result curve_write(const Curve *curve)
{
    BRIO_TRY(write_columns(curve, curve->accepted.point.kind == HOPF ? 3 : 2, curve->problem->write_table));
    return write_columns(curve, 2, curve->problem->plot);
}
