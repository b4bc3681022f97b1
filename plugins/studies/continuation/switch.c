/* The first step along the other branch, from a branch point. */
#include "path.h"

#include <math.h>

enum { MOST_SHORTENINGS = 12 };
/* In the point's scaled coordinates. At a pitchfork the parameter then changes by about a third of a step. */
static const double FIRST_DISTANCE = 0.8;

/* The branches are the two lines through the saddle of e(a, p) on which e_aa da^2 + 2 e_ap da dp + e_pp dp^2
 * is 0. This takes the one that is further from the path's own direction. */
static brio_result find_direction(Path *path, Point *point, Coordinates *direction)
{
    brio_discrete *problem = path->problem;
    BRIO_TRY(point_differentiate(point, true));
    const double amplitude = point->scales.at[AMPLITUDE];
    const double span = point->scales.at[FIRST];
    const double aa = point->slopes[AMPLITUDE][0] * amplitude;
    const double ap = point->slopes[FIRST][0] * amplitude;
    const double pp = point->slopes[FIRST][1] * span;
    if (!(ap * ap > aa * pp))
        return brio_solve_failed(problem, "no second branch crosses the path there.");
    const double q = -ap - copysign(sqrt(ap * ap - aa * pp), ap);
    const Complex lines[] = {q + I * aa, pp + I * q}; /* da + i dp */

    g_autofree Complex *tangent = vector_new(point->order);
    problem->copy(problem, path->scratch[0], path->tangent);
    vector_take(problem, 1, path->scratch[0], tangent);
    const Complex own =
        creal(vector_dot(point->order, point->rows[0], tangent)) / amplitude + I * path->now.slope / span;
    const Complex line = lines[fabs(sin(carg(lines[1] / own))) > fabs(sin(carg(lines[0] / own)))];

    /* Of a pitchfork's two halves, the one on which the mode's first large entry rises comes first. */
    double largest = 0;
    for (int64_t i = 0; i < point->order; i++)
        if (cabs(point->modes[0][i]) > 1.001 * fabs(largest))
            largest = creal(point->modes[0][i]);
    const double sign = copysign(1 / cabs(line), largest * creal(line));
    *direction = (Coordinates){{[AMPLITUDE] = sign * creal(line), [FIRST] = sign * cimag(line)}};
    return BRIO_SUCCESS;
}

/* Solves at a distance from the branch point, and stores what the path steps there. */
static brio_result leave(Path *path, Point *point, Coordinates x, const Coordinates *direction,
                         double *stepped)
{
    point->has_slopes = false;
    BRIO_TRY(point_move(point, x));
    BRIO_TRY(point_solve(point, direction));
    return path->problem->value(path->problem, path->control ? path->control : path->parameter, stepped);
}

/* Goes as far as the path's step allows, on the half of the branch that `sign` says. Stores how far that has
 * taken it towards its end. */
static brio_result try_half(Path *path, Point *point, const Point *centre, const Coordinates *direction,
                            double sign, double *gain)
{
    const double from = path->control ? path->now.target : centre->x.at[FIRST];
    const double way = isnan(path->to) ? path->step : path->to - from;
    const double room = isnan(path->to) ? path->most_step : fmin(path->most_step, fabs(way));
    double distance = sign * FIRST_DISTANCE;
    brio_result result = BRIO_SUCCESS;
    for (int shortenings = 0; shortenings < MOST_SHORTENINGS; shortenings++) {
        double stepped = 0;
        result = leave(path, point, point_ahead(centre, distance, direction), direction, &stepped);
        *gain = copysign(1, way) * (stepped - from);
        if (result == BRIO_SUCCESS ? fabs(*gain) < room : result != BRIO_SOLVE_FAILED)
            break;
        distance /= 2;
    }
    return result;
}

/* The tangent becomes the secant from the branch point, whose unknowns are in the anchor. The old weight of
 * the arc length says nothing about the new branch. */
static brio_result take_secant(Path *path, double from)
{
    brio_discrete *problem = path->problem;
    brio_vector *change = path->scratch[0];
    const double last_target = path->now.target;
    problem->get(problem, 0, change);
    problem->axpby(problem, -1, path->anchor, 1, change);
    BRIO_TRY(problem->value(problem, path->control ? path->control : path->parameter, &path->now.target));
    double length = path->now.target - last_target;
    if (path->method == BY_ARC_LENGTH) {
        const double mean =
            problem->dot(problem, change, change) / (double)problem->overview(problem)->unknown_count;
        path->now.weight = pow(path->step / 2, 2) / mean;
        length = hypot(path_parameter(path) - from, path->step / 2);
        path->now.next_step = length;
    }
    path->now.slope = (path_parameter(path) - from) / length;
    path->now.heading = path->now.slope;
    problem->axpby(problem, 1 / length, change, 0, change);
    problem->copy(problem, path->tangent, change);
    double cosine = 0;
    return path->method == BY_ARC_LENGTH ? path_find_tangent(path, &cosine) : BRIO_SUCCESS;
}

brio_result path_switch(Path *path)
{
    brio_discrete *problem = path->problem;
    g_autoptr(Point) point = NULL;
    Coordinates direction = {0};
    problem->get(problem, 0, path->anchor);
    BRIO_TRY(point_new(problem, path->parameter, NULL, path->now.point, NULL, &point));
    if (!point->holds_amplitudes)
        return brio_solve_failed(problem,
                                 "its mode varies in a direction that the mesh does not have. Use a mesh "
                                 "that has it, or \"stop-at = branch\".");
    BRIO_TRY(find_direction(path, point, &direction));
    const Point centre = *point;
    point->seeks_solution = true;

    double gain = 0;
    brio_result result = try_half(path, point, &centre, &direction, 1, &gain);
    if (result == BRIO_SOLVE_FAILED || (result == BRIO_SUCCESS && gain <= 0)) {
        const bool has_first = result == BRIO_SUCCESS;
        result = try_half(path, point, &centre, &direction, -1, &gain);
        if (has_first && (result == BRIO_SOLVE_FAILED || (result == BRIO_SUCCESS && gain <= 0)))
            result = try_half(path, point, &centre, &direction, 1, &gain);
    }
    BRIO_TRY(result);
    if (gain <= 0 && path->method != BY_ARC_LENGTH)
        return brio_solve_failed(problem,
                                 "both its halves lead away from the end of the path. Follow one with "
                                 "\"method = arc-length\".");
    path->now.point = (Landmark){0};
    brio_announce(problem, "leaving along the new branch");
    return take_secant(path, centre.x.at[FIRST]);
}
