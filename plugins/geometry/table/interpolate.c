/* The interpolant and its derivatives: a product, over the axes, of linear or cubic Hermite polynomials. */
#include "grid.h"

#include <float.h>
#include <math.h>

/* Rounding may take an argument past the end by this fraction of the range, or past a point by this fraction
 * of an interval. */
static const double SLACK = 1e-9;

/* What one axis gives to the product: [whether of a slope][which end of the interval]. */
typedef struct {
    int interval;
    double weights[2][2];
} Factor;

bool axis_covers(const Axis *axis, double x)
{
    const double first = axis->points[0];
    const double last = axis->points[axis->count - 1];
    const double slack = SLACK * (last - first) + 4 * DBL_EPSILON * fmax(fabs(first), fabs(last));
    return axis->outside == OUTSIDE_PERIODIC || (x >= first - slack && x <= last + slack);
}

/* Brings x into the range. A point belongs to the interval that ends there, as the end of a time step does.
 */
static int find_interval(const Axis *axis, double *x)
{
    const double *points = axis->points;
    const int last = axis->count - 1;
    double periods = 0;
    if (axis->outside == OUTSIDE_PERIODIC) {
        periods = floor((*x - points[0]) / (points[last] - points[0]));
        *x -= periods * (points[last] - points[0]);
    }
    *x = fmin(fmax(*x, points[0]), points[last]);
    const int i = MAX(count_below(points, last, *x) - 1, 0);
    if (*x - points[i] > SLACK * (points[i + 1] - points[i]) || (i == 0 && periods == 0))
        return i;
    if (i > 0)
        return i - 1;
    *x = points[last];
    return last - 1;
}

/* A derivative of c_0 + c_1 s + c_2 s^2 + c_3 s^3 by x, where s = (x - x_0) / h. */
static double differentiate_cubic(const double c[4], int order, double s, double h)
{
    double sum = 0;
    for (int power = 3; power >= order; power--) {
        double term = c[power];
        for (int j = 0; j < order; j++)
            term *= (power - j) / h;
        sum = sum * s + term;
    }
    return sum;
}

static Factor find_factor(const Axis *axis, bool is_spline, int order, double x)
{
    static const double linear[2][4] = {{1, -1}, {0, 1}};
    static const double hermite[2][2][4] = {{{1, 0, -3, 2}, {0, 0, 3, -2}}, {{0, 1, -2, 1}, {0, 0, -1, 1}}};
    if (order > 0 && !axis_covers(axis, x)) /* the value is held */
        return (Factor){0};
    Factor factor = {.interval = find_interval(axis, &x)};
    const double h = axis->points[factor.interval + 1] - axis->points[factor.interval];
    const double s = fmin((x - axis->points[factor.interval]) / h, 1);
    for (int end = 0; end < 2; end++) {
        factor.weights[0][end] = differentiate_cubic(is_spline ? hermite[0][end] : linear[end], order, s, h);
        factor.weights[1][end] = is_spline ? h * differentiate_cubic(hermite[1][end], order, s, h) : 0;
    }
    return factor;
}

double grid_interpolate(const Grid *grid, const int *orders, const double *x)
{
    const bool is_spline = grid->data[1] != NULL;
    Factor factors[MOST_ARGUMENTS];
    for (int k = 0; k < grid->dim; k++) {
        if (isnan(x[k]) || (isinf(x[k]) && grid->axes[k].outside != OUTSIDE_HOLD))
            return NAN;
        factors[k] = find_factor(&grid->axes[k], is_spline, orders[k], x[k]);
    }
    double sum = 0;
    for (int m = 0; m < (is_spline ? 1 << grid->dim : 1); m++)
        for (int vertex = 0; vertex < 1 << grid->dim; vertex++) {
            double weight = 1;
            int index = 0;
            for (int k = 0; k < grid->dim; k++) {
                const int end = vertex >> k & 1;
                weight *= factors[k].weights[m >> k & 1][end];
                index += (factors[k].interval + end) * grid->axes[k].stride;
            }
            sum += weight * grid->data[m][index];
        }
    return sum;
}
