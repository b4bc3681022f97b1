/* Finds the point of a geometry object that is closest to a given one. */
#include "closest.h"
#include "../common/cells.h"

#include <string.h>

double distance_from(const struct search *search, const double xi[3], const double target[3], double x[3])
{
    const brio_tracked arguments[3] = {brio_constant(xi[0]), brio_constant(xi[1]), brio_constant(xi[2])};
    brio_tracked position[3] = {{0}};
    const brio_status status = brio_call(search->tape, search->object, arguments, position);
    for (int k = 0; k < 3; k++)
        x[k] = position[k].value;
    const double distance = distance_between(x, target);
    return status == BRIO_OK && isfinite(distance) ? distance : INFINITY;
}

/* dR/dxi_k by differences: central where it can be, one-sided at the end of the object. */
static void find_tangent(const struct search *search, const double xi[3], const double x[3], int k,
                         double tangent[3])
{
    const double step = 1e-6 * (0.1 + fabs(xi[k]));
    int side_count = 0;
    memset(tangent, 0, sizeof(double[3]));
    for (int side = -1; side <= 1; side += 2) {
        double beside[3] = {xi[0], xi[1], xi[2]};
        double there[3];
        beside[k] += side * step;
        if (isinf(distance_from(search, beside, x, there)))
            continue;
        side_count++;
        for (int i = 0; i < 3; i++)
            tangent[i] += (side * (there[i] - x[i]) / step - tangent[i]) / side_count;
    }
}

/* The Gauss-Newton step for one or two coordinates. The diagonal is raised a little, because at a
 * pole one tangent vanishes. */
static void find_step(const struct search *search, const double xi[3], const double x[3],
                      const double target[3], double step[2])
{
    double t[2][3] = {{0}};
    find_tangent(search, xi, x, 0, t[0]);
    if (search->object->argument_count == 2)
        find_tangent(search, xi, x, 1, t[1]);
    double metric[2][2] = {{0}};
    double pull[2] = {0};
    for (int a = 0; a < 2; a++)
        for (int i = 0; i < 3; i++) {
            pull[a] += t[a][i] * (target[i] - x[i]);
            metric[a][0] += t[a][i] * t[0][i];
            metric[a][1] += t[a][i] * t[1][i];
        }
    const double lift = 1e-14 * (metric[0][0] + metric[1][1]);
    metric[0][0] += lift;
    metric[1][1] += lift;
    const double determinant = metric[0][0] * metric[1][1] - metric[0][1] * metric[1][0];
    for (int a = 0; a < 2; a++)
        step[a] = determinant > 0 ? (metric[!a][!a] * pull[a] - metric[a][!a] * pull[!a]) / determinant : 0;
}

double descend(const struct search *search, const double target[3], double xi[3])
{
    double x[3];
    double distance = distance_from(search, xi, target, x);
    for (int iteration = 0; iteration < 60 && isfinite(distance); iteration++) {
        double step[2];
        find_step(search, xi, x, target, step);
        const double rounding = 4e-16 * (fabs(x[0]) + fabs(x[1]) + fabs(x[2]));
        double trial[3] = {0};
        double there[3];
        double left = INFINITY;
        for (int halving = 0; halving < 30 && left > distance + rounding; halving++) {
            for (int k = 0; k < 2; k++)
                trial[k] = xi[k] + ldexp(step[k], -halving);
            left = distance_from(search, trial, target, there);
        }
        if (left > distance + rounding)
            break;
        const bool settled = distance_between(x, there) <= 10 * rounding + 1e-9 * left;
        memcpy(xi, trial, sizeof trial);
        memcpy(x, there, sizeof there);
        distance = left;
        if (settled)
            break;
    }
    return distance;
}

/* The closest sample of a grid over a window of xi. The windows come round three times, and each
 * round has a finer grid. */
bool guess(const struct search *search, const double target[3], int attempt, double xi[3])
{
    static const double windows[][2] = {{0, 1},      {0, 3.1416}, {-3.1416, 3.1416}, {0, 6.2832},
                                        {-1, 1},     {-20, 20},   {-0.1, 0.1},       {-100, 100},
                                        {-1e3, 1e3}, {-1e4, 1e4}, {-1e-3, 1e-3},     {-1e6, 1e6}};
    enum { WINDOW_COUNT = sizeof windows / sizeof *windows };
    const double *window = windows[attempt % WINDOW_COUNT];
    const int round = attempt / WINDOW_COUNT;
    const bool surface = search->object->argument_count == 2;
    const int side = (surface ? 12 : 64) << round;

    double best = INFINITY;
    for (int i = 0; i < side * (surface ? side : 1); i++) {
        const int place[2] = {i % side, i / side};
        double sample[3] = {0};
        double x[3];
        for (int k = 0; k <= surface; k++)
            sample[k] = window[0] + (window[1] - window[0]) * (place[k] + 0.5) / side;
        const double distance = distance_from(search, sample, target, x);
        if (distance < best) {
            best = distance;
            memcpy(xi, sample, sizeof sample);
        }
    }
    return isfinite(best);
}
