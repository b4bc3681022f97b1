/* Arranging the rows of a file on a grid, which they must fill. */
#include "grid.h"

#include <math.h>

/* In a grid, coordinates that differ by less than this fraction of their size are the same. */
static const double ROUNDING = 1e-14;
/* The ends of a period may differ by this fraction of the range of the values. */
static const double MOST_MISMATCH = 1e-4;

void grid_clear(Grid *grid)
{
    for (int k = 0; k < MOST_ARGUMENTS; k++) {
        g_free(grid->axes[k].points);
        g_free(grid->axes[k].corners);
    }
    for (size_t m = 0; m < G_N_ELEMENTS(grid->data); m++)
        g_free(grid->data[m]);
    g_free(grid->lines);
}

int count_below(const double *numbers, int count, double x)
{
    int low = 0;
    while (low < count) {
        const int middle = low + (count - low) / 2;
        if (numbers[middle] < x)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static const Record *record_at(const Sheet *sheet, int row)
{
    return &g_array_index(sheet->records, Record, row);
}

/* A curve's argument rises all the way or falls all the way. Sorting would hide a mistyped one. */
static bool check_order(const Sheet *sheet, GError **error)
{
    const int count = (int)sheet->records->len;
    int rises = 0;
    for (int row = 1; row < count; row++)
        rises += record_at(sheet, row)->numbers[0] >= record_at(sheet, row - 1)->numbers[0] ? 1 : -1;
    for (int row = 1; row < count; row++) {
        const Record *before = record_at(sheet, row - 1);
        const Record *record = record_at(sheet, row);
        if (record->numbers[0] == before->numbers[0])
            return text_refuse(error, sheet->path, record->line,
                               "%s is %.15g here and on line %d. Take one row out; for a jump, move one a "
                               "little.",
                               sheet->names[0], record->numbers[0], before->line);
        if ((record->numbers[0] > before->numbers[0]) != (rises >= 0))
            return text_refuse(error, sheet->path, record->line,
                               "the rows are out of order: %s is %.15g here, after %.15g on line %d. Correct "
                               "the number, or sort the rows by %s.",
                               sheet->names[0], record->numbers[0], before->numbers[0], before->line,
                               sheet->names[0]);
    }
    return true;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Of coordinates that are the same, the largest is kept. */
static bool find_points(Axis *axis, const Sheet *sheet, int k, GError **error)
{
    const int rows = (int)sheet->records->len;
    double *points = g_new(double, rows);
    for (int row = 0; row < rows; row++)
        points[row] = record_at(sheet, row)->numbers[k];
    qsort(points, rows, sizeof *points, compare);
    const double rounding = sheet->count > 2 ? ROUNDING : 0;
    for (int row = 0; row < rows; row++)
        if (row + 1 == rows || points[row + 1] - points[row] > rounding * fabs(points[row]))
            points[axis->count++] = points[row];
    axis->points = g_renew(double, points, axis->count);
    if (axis->count < 2)
        return text_refuse(error, sheet->path, record_at(sheet, 0)->line,
                           "%s is %.15g in every row, and an argument needs two values. Leave it out of "
                           "\"columns\".",
                           sheet->names[k], axis->points[0]);
    return isfinite(axis->points[axis->count - 1] - axis->points[0]) ||
           text_refuse(error, sheet->path, 0, "the range of %s overflows. Use other units.", sheet->names[k]);
}

/* Such as "x = 1, y = 2". */
static char *describe_point(const Grid *grid, const Sheet *sheet, int index)
{
    GString *text = g_string_new(NULL);
    for (int k = grid->dim - 1; k >= 0; k--) {
        const Axis *axis = &grid->axes[k];
        g_autofree char *part = g_strdup_printf("%s%s = %.15g", k ? ", " : "", sheet->names[k],
                                                axis->points[index % axis->count]);
        g_string_prepend(text, part);
        index /= axis->count;
    }
    return g_string_free(text, FALSE);
}

/* Scattered points span a grid far too large to hold. If n rows leave a gap, one is among the first n + 1
 * points, so only those are looked at. */
static bool fill(Grid *grid, const Sheet *sheet, GError **error)
{
    static const char hint[] = "If the file is no grid, choose one argument and the value with \"columns\".";
    const int rows = (int)sheet->records->len;
    double size = 1;
    for (int k = 0; k < grid->dim; k++)
        size *= grid->axes[k].count;
    grid->size = (int)fmin(size, rows + 1);
    grid->lines = g_new0(int, grid->size);
    grid->data[0] = g_new0(double, grid->size);
    for (int row = 0; row < rows; row++) {
        const Record *record = record_at(sheet, row);
        double place = 0;
        for (int k = 0; k < grid->dim; k++) {
            const Axis *axis = &grid->axes[k];
            place = place * axis->count + count_below(axis->points, axis->count, record->numbers[k]);
        }
        if (place >= grid->size)
            continue;
        const int index = (int)place;
        if (grid->lines[index]) {
            g_autofree char *point = describe_point(grid, sheet, index);
            return text_refuse(error, sheet->path, record->line, "%s is on line %d too. Take one row out. %s",
                               point, grid->lines[index], hint);
        }
        grid->lines[index] = record->line;
        grid->data[0][index] = record->numbers[grid->dim];
    }
    for (int index = 0; index < grid->size; index++)
        if (!grid->lines[index]) {
            g_autofree char *point = describe_point(grid, sheet, index);
            return text_refuse(error, sheet->path, index ? grid->lines[index - 1] : record_at(sheet, 0)->line,
                               "the grid has a gap: no row has %s. It has %d rows for %.0f points; add the "
                               "rest. %s",
                               point, rows, size, hint);
        }
    return true;
}

/* Makes the ends of each period equal, if they nearly are. */
static bool close_period(Grid *grid, const Sheet *sheet, int k, GError **error)
{
    const Axis *axis = &grid->axes[k];
    double *values = grid->data[0];
    for (int line = 0; line < grid->size / axis->count; line++) {
        const int first = axis_line_start(axis, line);
        const int last = first + (axis->count - 1) * axis->stride;
        if (fabs(values[last] - values[first]) > MOST_MISMATCH * (grid->highest - grid->lowest))
            return text_refuse(error, sheet->path, grid->lines[last],
                               "a periodic [table] must end as it begins, but %s is %.15g here and %.15g on "
                               "line %d. Add a row that repeats the first value, one period later in %s.",
                               sheet->names[grid->dim], values[last], values[first], grid->lines[first],
                               sheet->names[k]);
        values[last] = values[first];
    }
    return true;
}

bool grid_arrange(Grid *grid, const Sheet *sheet, GError **error)
{
    grid->dim = sheet->count - 1;
    if (sheet->records->len < 2)
        return text_refuse(error, sheet->path, sheet->body.line,
                           "the table is too short: it has %s row of numbers. Give at least two.",
                           sheet->records->len ? "one" : "no");
    if (grid->dim == 1 && !check_order(sheet, error))
        return false;
    for (int k = 0; k < grid->dim; k++)
        if (!find_points(&grid->axes[k], sheet, k, error))
            return false;
    if (!fill(grid, sheet, error))
        return false;
    grid->lowest = grid->highest = grid->data[0][0];
    for (int index = 0; index < grid->size; index++) {
        grid->lowest = fmin(grid->lowest, grid->data[0][index]);
        grid->highest = fmax(grid->highest, grid->data[0][index]);
    }
    for (int k = 0, stride = grid->size; k < grid->dim; k++) {
        stride /= grid->axes[k].count;
        grid->axes[k].stride = stride;
        if (grid->axes[k].outside == OUTSIDE_PERIODIC && !close_period(grid, sheet, k, error))
            return false;
    }
    return true;
}
