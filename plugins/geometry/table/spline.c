/* The slopes of a cubic spline at the points of a grid.
 *
 * With the widths h_i = x_(i+1) - x_i and the chords d_i = (y_(i+1) - y_i) / h_i, the second derivative is
 * continuous at point i if the slopes m satisfy
 *
 *     h_i m_(i-1) + 2 (h_(i-1) + h_i) m_i + h_(i-1) m_(i+1) = 3 (h_i d_(i-1) + h_(i-1) d_i).
 *
 * On a grid, the same along each axis in turn gives the mixed derivatives of the tensor product. */
#include "grid.h"

#include <math.h>

/* A swing beyond all the values, by this fraction of their range, is worth a warning. */
static const double MOST_SWING = 0.25;

typedef struct {
    double before;
    double own;
    double after;
    double right;
} Equation;

/* One line of the grid, and room to work. */
typedef struct {
    const Axis *axis;
    const double *values; /* a stride apart */
    double *ratios;
    double *slopes;
    double *response;
} Line;

static double width(const Line *line, int i)
{
    return line->axis->points[i + 1] - line->axis->points[i];
}

static double chord(const Line *line, int i)
{
    const ptrdiff_t stride = line->axis->stride;
    return (line->values[(i + 1) * stride] - line->values[i * stride]) / width(line, i);
}

static Equation joint(const Line *line, int left, int right)
{
    const double a = width(line, left);
    const double b = width(line, right);
    return (Equation){b, 2 * (a + b), a, 3 * (b * chord(line, left) + a * chord(line, right))};
}

/* "Not a knot": the outer two intervals share one cubic. Three points give a parabola, and two a line.
 * The weight of the inner neighbour is in both `before` and `after`. */
static Equation free_end(const Line *line, int outer, int inner)
{
    if (line->axis->count == 2)
        return (Equation){0, 1, 0, chord(line, outer)};
    if (line->axis->count == 3)
        return (Equation){1, 1, 1, 2 * chord(line, outer)};
    const double a = width(line, outer);
    const double b = width(line, inner);
    const double share = a / (a + b);
    return (Equation){a + b, b, a + b, (2 + share) * b * chord(line, outer) + share * a * chord(line, inner)};
}

/* Tridiagonal elimination. The right sides of the inner equations are multiplied by `load`. */
static void solve(const Line *line, Equation first, Equation last, double load, double *slopes)
{
    const int count = line->axis->count;
    line->ratios[0] = first.after / first.own;
    slopes[0] = first.right / first.own;
    for (int i = 1; i < count; i++) {
        const Equation row = i + 1 < count ? joint(line, i - 1, i) : last;
        const double pivot = row.own - row.before * line->ratios[i - 1];
        line->ratios[i] = row.after / pivot;
        slopes[i] = ((i + 1 < count ? load : 1) * row.right - row.before * slopes[i - 1]) / pivot;
    }
    for (int i = count - 2; i >= 0; i--)
        slopes[i] -= line->ratios[i] * slopes[i + 1];
}

/* The slopes are m + s r, where m has level ends and r is the response to a slope of 1 at both. The joint of
 * the last interval with the first gives s. */
static void solve_periodic(const Line *line)
{
    const int last = line->axis->count - 2;
    double *m = line->slopes;
    double *r = line->response;
    solve(line, (Equation){.own = 1}, (Equation){.own = 1}, 1, m);
    solve(line, (Equation){.own = 1, .right = 1}, (Equation){.own = 1, .right = 1}, 0, r);
    const Equation seam = joint(line, last, 0);
    const double s = (seam.right - seam.before * m[last] - seam.after * m[1]) /
                     (seam.own + seam.before * r[last] + seam.after * r[1]);
    for (int i = 0; i < line->axis->count; i++)
        m[i] += s * r[i];
}

static double *differentiate(const Grid *grid, const Axis *axis, const double *values)
{
    const int count = axis->count;
    double *slopes = g_new0(double, grid->size);
    double *room = g_new0(double, 3 * (size_t)count);
    for (int n = 0; n < grid->size / count; n++) {
        const int start = axis_line_start(axis, n);
        const Line line = {axis, values + start, room, room + count, room + 2 * (size_t)count};
        if (axis->outside == OUTSIDE_PERIODIC)
            solve_periodic(&line);
        else
            solve(&line, free_end(&line, 0, 1), free_end(&line, count - 2, count - 3), 1, line.slopes);
        for (int i = 0; i < count; i++)
            slopes[start + i * axis->stride] = line.slopes[i];
    }
    g_free(room);
    return slopes;
}

/* In the middle of an interval the cubic is (y_0 + y_1) / 2 + h (m_0 - m_1) / 8. */
static int find_swing(const Grid *grid, const Axis *axis, const double *slopes)
{
    const double *values = grid->data[0];
    const double margin = MOST_SWING * (grid->highest - grid->lowest);
    for (int index = 0; index < grid->size; index++) {
        const int i = index / axis->stride % axis->count;
        const int next = index + axis->stride;
        if (i + 1 == axis->count)
            continue;
        const double h = axis->points[i + 1] - axis->points[i];
        const double middle = (values[index] + values[next]) / 2 + h * (slopes[index] - slopes[next]) / 8;
        if (!(middle >= grid->lowest - margin && middle <= grid->highest + margin))
            return grid->lines[index];
    }
    return 0;
}

int grid_fit_spline(Grid *grid)
{
    int swing = 0;
    for (int k = 0; k < grid->dim; k++) {
        for (int m = 0; m < 1 << k; m++)
            grid->data[m | 1 << k] = differentiate(grid, &grid->axes[k], grid->data[m]);
        if (!swing)
            swing = find_swing(grid, &grid->axes[k], grid->data[1 << k]);
    }
    return swing;
}
