/* The libFuzzer entry point for tables: any bytes give a message, or a function that passes through the rows.
 * The first byte chooses the options. */
#include "../../plugins/geometry/table/grid.h"

#include <math.h>
#include <stdint.h>

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* `is_exact` is false where an end of a period may have been changed, or a spline may overflow. */
static void check_grid(const Grid *grid, const Sheet *sheet, bool is_exact)
{
    require(grid->size == (int)sheet->records->len);
    for (int row = 0; row < grid->size; row++) {
        const double *numbers = g_array_index(sheet->records, Record, row).numbers;
        const double value = grid_interpolate(grid, (const int[]){0, 0, 0}, numbers);
        require(!is_exact || value == numbers[grid->dim]);
        const double elsewhere[] = {numbers[grid->dim], -numbers[0], 3 * numbers[1]};
        grid_interpolate(grid, (const int[]){row % 4, row % 2, 1}, elsewhere);
        for (int k = 0; k < MIN(grid->dim, MOST_ARGUMENTS); k++) {
            require(axis_covers(&grid->axes[k], numbers[k]));
            axis_piece(&grid->axes[k], elsewhere[k]);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const columns[] = {NULL, "1, 2", "t, F", "3, 1, 2"};
    static const char marks[] = {0, '.', ','};
    if (size == 0)
        return 0;
    const bool is_spline = data[0] % 2;
    const Outside outside = data[0] / 2 % 3;
    g_autoptr(GError) error = NULL;
    g_auto(Sheet) sheet = {.path = "table.csv"};
    Grid grid = {.axes = {{.outside = outside}, {.outside = OUTSIDE_HOLD}}};
    g_autofree char *text = text_decode(sheet.path, (const char *)data + 1, size - 1, &error);
    if (text && sheet_choose_columns(&sheet, text, columns[data[0] / 6 % 4], &error) &&
        sheet_read_records(&sheet, marks[data[0] / 24 % 3], &error) && grid_arrange(&grid, &sheet, &error)) {
        grid_find_corners(&grid);
        if (is_spline)
            grid_fit_spline(&grid);
        check_grid(&grid, &sheet, !is_spline && grid.dim == 1 && outside != OUTSIDE_PERIODIC);
    } else {
        require(error && g_utf8_validate(error->message, -1, NULL));
    }
    grid_clear(&grid);
    return 0;
}
