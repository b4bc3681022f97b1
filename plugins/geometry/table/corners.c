/* The points of a table that time steps must land on, so that they miss no pulse and cross no large kink.
 *
 * To land on every row of a long record would take as many steps. So a row is a corner only if a straight
 * line from the last corner to the next row would miss a row between them by more than a tolerance. */
#include "grid.h"

#include <math.h>

/* The tolerance, as a fraction of the range of the values, for an axis with few points and with many. */
enum { FEW_POINTS = 100 };
static const double TOLERANCE_FOR_FEW = 1e-9;
static const double TOLERANCE_FOR_MANY = 1e-2;

/* A line from the anchor passes all the points so far if its slope is between `least` and `most`. */
static void mark_corners(const Axis *axis, const double *values, double tolerance, bool *is_corner)
{
    const ptrdiff_t stride = axis->stride;
    double least = -INFINITY;
    double most = INFINITY;
    for (int anchor = 0, i = 1; i + 1 < axis->count; i++) {
        const double run = axis->points[i] - axis->points[anchor];
        const double rise = values[i * stride] - values[anchor * stride];
        least = fmax(least, (rise - tolerance) / run);
        most = fmin(most, (rise + tolerance) / run);
        const double slope = (values[(i + 1) * stride] - values[anchor * stride]) /
                             (axis->points[i + 1] - axis->points[anchor]);
        is_corner[i] |= slope < least || slope > most;
        if (is_corner[i]) {
            anchor = i;
            least = -INFINITY;
            most = INFINITY;
        }
    }
}

void grid_find_corners(Grid *grid)
{
    for (Axis *axis = grid->axes; axis < grid->axes + grid->dim; axis++) {
        const double fraction = axis->count <= FEW_POINTS ? TOLERANCE_FOR_FEW : TOLERANCE_FOR_MANY;
        bool *is_corner = g_new0(bool, axis->count);
        for (int line = 0; line < grid->size / axis->count; line++)
            mark_corners(axis, grid->data[0] + axis_line_start(axis, line),
                         fraction * (grid->highest - grid->lowest), is_corner);
        double *corners = g_new(double, axis->count);
        for (int i = 0; i < axis->count; i++)
            if (is_corner[i] || i == 0 || i + 1 == axis->count)
                corners[axis->corner_count++] = axis->points[i];
        g_free(is_corner);
        axis->corners = g_renew(double, corners, axis->corner_count);
    }
}

double axis_piece(const Axis *axis, double x)
{
    const int inner_count = axis->corner_count - 2;
    const double period = axis->points[axis->count - 1] - axis->points[0];
    if (axis->outside == OUTSIDE_HOLD)
        return count_below(axis->corners, axis->corner_count, x);
    const double periods = axis->outside == OUTSIDE_PERIODIC ? floor((x - axis->points[0]) / period) : 0;
    return periods * (inner_count + 1) + count_below(axis->corners + 1, inner_count, x - periods * period);
}
