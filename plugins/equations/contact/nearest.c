/* A scan for a first guess, Newton's method on |R - X|^2 / 2, and a look round for a nearer valley.
 *
 * Nothing is kept from one search to the next, so the answer does not depend on their order. */
#include "nearest.h"

#include <float.h>
#include <stdlib.h>

enum { MOST_ITERATIONS = 60, MOST_HALVINGS = 40, MOST_ROUNDS = 20, LOOKS_A_SIDE = 8, LONGEST_PATH = 32 };

/* The first guesses cover a whole turn of an angle, and miss its round values, where poles and corners lie.
 */
static const double ORIGIN[2] = {0.0713, 0.0917};
static const double SCANNED_WIDTH = 6.1;
/* A step of a difference turns the tangent by less than this angle. */
static const double MOST_TURN = 4e-3;
/* It moves by more than this fraction of |R| if it can, so that rounding does not show. */
static const double LEAST_MOVE = 1e-3;

static double length(const double *a)
{
    return sqrt(dot(a, a));
}

/* The point at xi + (first, second), without its derivatives. */
static foot visit(search *self, const double *xi, double first, double second)
{
    foot at = {.xi = {xi[0] + first, xi[1] + second}};
    const brio_tracked arguments[3] = {brio_constant(at.xi[0]), brio_constant(at.xi[1]), brio_constant(0)};
    brio_tracked position[3] = {{0}};
    self->has_failed = self->has_failed || brio_call(self->tape, self->object, arguments, position);
    for (int k = 0; k < 3; k++)
        at.offset[k] = position[k].value - self->target[k];
    at.distance = length(at.offset);
    if (self->has_failed || isnan(at.distance))
        at.distance = INFINITY;
    return at;
}

static foot visit_along(search *self, const foot *from, int axis, double step)
{
    return visit(self, from->xi, axis == 0 ? step : 0, axis == 1 ? step : 0);
}

/* The rounding error of a position. */
static double noise(const search *self, const foot *at)
{
    return 4 * DBL_EPSILON * (length(self->target) + at->distance);
}

/* Stores R_a and R_aa by central differences. The units of xi are unknown, so this looks for their step. */
static void differentiate(search *self, foot *at, int axis, double *second)
{
    double step = at->step[axis] > 0 ? at->step[axis] : 0x1p-9;
    double *tangent = at->tangent[axis];
    bool has_shrunk = false;
    for (int tries = 0; tries < MOST_HALVINGS; tries++) {
        const foot ahead = visit_along(self, at, axis, step);
        const foot behind = visit_along(self, at, axis, -step);
        for (int k = 0; k < 3; k++) {
            tangent[k] = (ahead.offset[k] - behind.offset[k]) / (2 * step);
            second[k] = (ahead.offset[k] - 2 * at->offset[k] + behind.offset[k]) / (step * step);
        }
        at->step[axis] = step;
        const double move = step * length(tangent);
        const double bend = step * step * length(second);
        const bool is_too_long = !(bend <= MOST_TURN * move + 1e4 * noise(self, at));
        const bool is_too_short = 4 * bend < MOST_TURN * move && move < LEAST_MOVE * length(self->target);
        if (!is_too_long && (has_shrunk || !is_too_short))
            return;
        has_shrunk |= is_too_long;
        step *= is_too_long ? 0.25 : 4;
    }
}

/* Stores the tangents, and the inverse of H_ab = R_a . R_b + (R - X) . R_ab. */
static void linearise(search *self, foot *at)
{
    double metric[3] = {0, 0, 1}; /* 11, 12, 22 */
    double bending[3] = {0};
    for (int a = 0; a < self->object->argument_count; a++) {
        double second[3];
        differentiate(self, at, a, second);
        metric[a ? 2 : 0] = dot(at->tangent[a], at->tangent[a]);
        bending[a ? 2 : 0] = dot(at->offset, second);
    }
    if (self->object->argument_count == 2) {
        metric[1] = dot(at->tangent[0], at->tangent[1]);
        for (int i = -1; i <= 1; i += 2)
            for (int j = -1; j <= 1; j += 2)
                bending[1] +=
                    i * j * dot(at->offset, visit(self, at->xi, i * at->step[0], j * at->step[1]).offset);
        bending[1] /= 4 * at->step[0] * at->step[1];
    }
    double h[3] = {metric[0] + bending[0], metric[1] + bending[1], metric[2] + bending[2]};
    const bool is_definite = h[0] > 0 && h[0] * h[2] > h[1] * h[1];
    for (int i = 0; !is_definite && i < 3; i++)
        h[i] = metric[i];
    const double determinant = h[0] * h[2] - h[1] * h[1];
    const double scale = determinant > 0 ? 1 / determinant : 0;
    at->inverse[0][0] = scale * h[2];
    at->inverse[0][1] = at->inverse[1][0] = -scale * h[1];
    at->inverse[1][1] = scale * h[0];
}

/* Newton's method, with steps that are halved until they lead nearer. */
static foot descend(search *self, foot at)
{
    linearise(self, &at);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double slope[2] = {dot(at.offset, at.tangent[0]), dot(at.offset, at.tangent[1])};
        double step[2];
        for (int a = 0; a < 2; a++)
            step[a] = -at.inverse[a][0] * slope[0] - at.inverse[a][1] * slope[1];
        const double move = fabs(step[0]) * length(at.tangent[0]) + fabs(step[1]) * length(at.tangent[1]);
        if (!(move > noise(self, &at) + 1e-9 * at.distance))
            break;
        foot next = visit(self, at.xi, step[0], step[1]);
        for (int i = 1; i <= MOST_HALVINGS && next.distance > at.distance + noise(self, &at); i++)
            next = visit(self, at.xi, ldexp(step[0], -i), ldexp(step[1], -i));
        if (next.distance > at.distance + noise(self, &at))
            break;
        const bool is_last = next.distance > at.distance - noise(self, &at);
        next.step[0] = at.step[0];
        next.step[1] = at.step[1];
        at = next;
        linearise(self, &at);
        if (is_last)
            break;
    }
    return at;
}

static foot nearer(foot a, foot b)
{
    return b.distance < a.distance ? b : a;
}

static foot scan(search *self)
{
    const bool is_surface = self->object->argument_count == 2;
    const int half = is_surface ? 3 : 8;
    const double spacing = SCANNED_WIDTH / (2 * half + 1);
    foot best = visit(self, (const double[]){0, 0}, 0, 0);
    if (is_surface && isfinite(visit(self, ORIGIN, 0, 0).distance)) /* 0 may be a pole */
        best.distance = INFINITY;
    for (int i = -half; i <= half; i++)
        for (int j = is_surface ? -half : 0; j <= (is_surface ? half : 0); j++)
            best = nearer(best, visit(self, ORIGIN, i * spacing, j * spacing));
    return best;
}

/* Descends from each dip in the distance along a line through a point, and returns the nearest of all. */
static foot survey(search *self, foot centre, int axis, double spacing)
{
    const int half = LOOKS_A_SIDE;
    foot best = centre;
    foot before = {.distance = INFINITY};
    foot here = visit_along(self, &centre, axis, -half * spacing);
    for (int i = -half; i <= half && isfinite(spacing); i++) {
        const foot after = i < half ? visit_along(self, &centre, axis, (i + 1) * spacing) : before;
        const bool is_dip = here.distance < before.distance && here.distance <= after.distance;
        if (is_dip && i != 0 && (abs(i) < half || here.distance < best.distance)) {
            const foot other = descend(self, here);
            if (other.distance < (1 - 1e-9) * best.distance - noise(self, &best))
                best = other;
        }
        before = here;
        here = after;
    }
    return best;
}

/* The surveys reach over a whole turn, and over twice the distance, within which any nearer point lies. */
foot find_nearest(search *self)
{
    foot best = descend(self, scan(self));
    double last = INFINITY;
    for (int round = 0; round < MOST_ROUNDS && best.distance < last; round++) {
        last = best.distance;
        for (int a = 0; a < self->object->argument_count; a++) {
            best = survey(self, best, a, SCANNED_WIDTH / (2 * LOOKS_A_SIDE - 2));
            best = survey(self, best, a, 2 * best.distance / (LOOKS_A_SIDE * length(best.tangent[a])));
        }
    }
    return best;
}

/* (a_1 x a_2) . (b_1 x b_2), of the tangents at two points. */
static double normals_dot(const foot *a, const foot *b)
{
    return dot(a->tangent[0], b->tangent[0]) * dot(a->tangent[1], b->tangent[1]) -
           dot(a->tangent[0], b->tangent[1]) * dot(a->tangent[1], b->tangent[0]);
}

/* The point at a fraction of the way from one to another, with its tangents. */
static foot between(search *self, const double *from, const foot *to, double fraction)
{
    foot at = visit(self, from, fraction * (to->xi[0] - from[0]), fraction * (to->xi[1] - from[1]));
    double second[3];
    for (int a = 0; a < 2; a++)
        differentiate(self, &at, a, second);
    return at;
}

/* Whether the normal turns right over at one point between two, and not by degrees or at an edge. */
static bool turns_over(search *self, foot a, foot b)
{
    for (int halvings = 0; halvings < 8 && normals_dot(&a, &b) < 0; halvings++) {
        const foot middle = between(self, a.xi, &b, 0.5);
        *(normals_dot(&a, &middle) < 0 ? &b : &a) = middle;
    }
    return normals_dot(&a, &b) < -0.999 * sqrt(normals_dot(&a, &a) * normals_dot(&b, &b));
}

double find_orientation(search *self, const foot *at)
{
    if (self->object->argument_count == 1)
        return 1;
    const double way = hypot(at->xi[0] - ORIGIN[0], at->xi[1] - ORIGIN[1]);
    const int count = (int)fmin(ceil(1.5 * way), LONGEST_PATH);
    double orientation = 1;
    foot last = between(self, ORIGIN, at, 0);
    for (int i = 1; i <= count; i++) {
        const foot next = i < count ? between(self, ORIGIN, at, (double)i / count) : *at;
        orientation *= turns_over(self, last, next) ? -1 : 1;
        last = next;
    }
    return orientation;
}
