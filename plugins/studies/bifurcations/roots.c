/* Solving the reduced equations: Broyden's method, with slopes from differences. */
#include "bifurcations/point.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 25, MOST_RENEWALS = 4, MOST_HALVINGS = 4, MOST_AMPLITUDES = 12 };

/* These are in scaled coordinates. */
static const double DIFFERENCE = 1e-3;
static const double LONGEST_STEP = 2;
static const double TOLERANCE = 1e-9;
static const double ROUNDING = 1e-6;      /* steps that stop shrinking below this are noise */
static const double MOST_ROUNDING = 1e-4; /* and below this, if the slopes are new */
static const double MOST_MISS = 1e-3;     /* of more equations than coordinates */

double coordinates_dot(const Coordinates *x, const Coordinates *y)
{
    double sum = 0;
    for (int j = 0; j < COORDINATES; j++)
        sum += x->at[j] * y->at[j];
    return sum;
}

Coordinates point_ahead(const Point *point, double distance, const Coordinates *direction)
{
    Coordinates x = point->x;
    for (int j = 0; j < COORDINATES; j++)
        x.at[j] += distance * direction->at[j] * point->scales.at[j];
    return x;
}

/* Finds the misses with one coordinate changed, and adds `weight` times the state there to `drift`, which may
 * be NULL. The point stays where it is. */
static brio_result probe(Point *point, int j, double change, Misses *misses, double weight, Complex *drift)
{
    const int64_t length = point->unknown_count + point->count;
    const Coordinates x = point->x;
    const Misses own = point->misses;
    g_autofree Complex *state = vector_copy(length, point->state);
    Coordinates moved = x;
    moved.at[j] += change;
    BRIO_TRY(point_move(point, moved));
    *misses = point->misses;
    for (int64_t i = 0; drift && i < point->unknown_count; i++)
        drift[i] += weight * (point->state[i] - state[i]);
    memcpy(point->state, state, length * sizeof(Complex));
    point->x = x;
    point->misses = own;
    if (j != FREQUENCY)
        g_clear_pointer(&point->pencil, pencil_free);
    return BRIO_SUCCESS;
}

/* The last one; or a hundredth of the state; or if that is 0, a mode of that size. */
static double guess_amplitude(const Point *point)
{
    double state = 0;
    double mode = 0;
    double plain = 0;
    for (int64_t i = 0; i < point->order; i++) {
        state = fmax(state, cabs(point->state[i]) / point->sizes[i]);
        mode = fmax(mode, cabs(point->modes[0][i]) / point->sizes[i]);
        plain = fmax(plain, cabs(point->modes[0][i]));
    }
    if (point->landmark.amplitude > 0)
        return point->landmark.amplitude / plain;
    return 0.01 * (state / mode > 1e-14 / plain ? state / mode : 1 / plain);
}

/* It is the one that changes the first equation as much as a span of the parameter does. That goes as a power
 * of it, from the first to the third; or if the problem is linear, not at all. */
brio_result point_find_amplitude(Point *point)
{
    Misses misses = point->misses;
    double wanted = point->landmark.rate;
    if (point->landmark.kind == FOLD) {
        BRIO_TRY(probe(point, FIRST, DIFFERENCE * point->scales.at[FIRST], &misses, 0, NULL));
        wanted = fabs(misses.values[0] - point->misses.values[0]) / DIFFERENCE;
    }
    double amplitude = guess_amplitude(point);
    double best = amplitude;
    double best_ratio = 1e-6;
    double too_large = INFINITY;
    for (int tries = 0; tries < MOST_AMPLITUDES && amplitude < too_large / 2; tries++) {
        const brio_result result = probe(point, AMPLITUDE, amplitude, &misses, 0, NULL);
        if (result == BRIO_SOLVE_FAILED) {
            too_large = amplitude;
            amplitude /= 8;
            continue;
        }
        BRIO_TRY(result);
        const double ratio = fabs(misses.values[0] - point->misses.values[0]) / wanted;
        if (fabs(log(ratio)) < fabs(log(best_ratio))) {
            best = amplitude;
            best_ratio = ratio;
        }
        if (ratio > 0.5 && ratio < 2)
            break;
        amplitude *= CLAMP(1 / sqrt(ratio), 1e-3, 30);
    }
    for (int k = 0; k < point->count; k++)
        point->scales.at[AMPLITUDE + k] = fmin(best, too_large / 2);
    point->landmark.amplitude = 0;
    for (int64_t i = 0; i < point->order; i++)
        point->landmark.amplitude =
            fmax(point->landmark.amplitude, point->scales.at[AMPLITUDE] * cabs(point->modes[0][i]));
    return point_place(point);
}

static brio_result differentiate_by(Point *point, int j, bool is_central)
{
    const double change = DIFFERENCE * point->scales.at[j];
    const double sides = is_central ? 2 : 1;
    g_autofree Complex *drift = vector_new(point->unknown_count);
    Misses ahead = point->misses;
    Misses behind = point->misses;
    BRIO_TRY(probe(point, j, change, &ahead, 1 / (sides * change), drift));
    if (is_central)
        BRIO_TRY(probe(point, j, -change, &behind, -1 / (sides * change), drift));
    for (int i = 0; i < ahead.count; i++)
        point->slopes[j][i] = (ahead.values[i] - behind.values[i]) / (sides * DIFFERENCE);
    memcpy(point->drifts[j], drift, point->unknown_count * sizeof(Complex));
    return BRIO_SUCCESS;
}

/* The frequency goes before the parameters, while the pencil is still at hand. */
brio_result point_differentiate(Point *point, bool is_central)
{
    point->has_slopes = true;
    for (int j = COORDINATES - 1; j >= 0; j--)
        if (point->is_free[j])
            BRIO_TRY(differentiate_by(point, j, is_central));
    return point_place(point);
}

/* The columns of the slopes, and after them the right side. Each group of rows has 1 as its largest slope. */
typedef struct {
    double columns[COORDINATES + 1][MOST_EQUATIONS];
} Table;

static Table tabulate(const Point *point, const Misses *misses, const Coordinates *normal, double offset)
{
    double largest[2] = {0};
    for (int j = 0; j < COORDINATES; j++)
        for (int i = 0; point->is_free[j] && i < misses->count; i++)
            largest[i >= misses->split] = fmax(largest[i >= misses->split], fabs(point->slopes[j][i]));
    Table table = {0};
    for (int i = 0; i < misses->count; i++) {
        for (int j = 0; j < COORDINATES; j++)
            table.columns[j][i] = point->slopes[j][i] / largest[i >= misses->split];
        table.columns[COORDINATES][i] = -misses->values[i] / largest[i >= misses->split];
    }
    for (int j = 0; normal && j < COORDINATES; j++)
        table.columns[j][misses->count] = normal->at[j];
    table.columns[COORDINATES][misses->count] = offset;
    return table;
}

static double column_dot(const double *x, const double *y)
{
    double sum = 0;
    for (int i = 0; i < MOST_EQUATIONS; i++)
        sum += x[i] * y[i];
    return sum;
}

/* Solves slopes . step = -misses and normal . step = offset, in least squares, by the method of Gram and
 * Schmidt. Returns the size of what is left, which is NaN if the columns are dependent. */
static double fit(const Point *point, const Misses *misses, const Coordinates *normal, double offset,
                  Coordinates *step)
{
    Table table = tabulate(point, misses, normal, offset);
    double shares[COORDINATES][COORDINATES + 1] = {0};
    for (int j = 0; j < COORDINATES; j++) {
        if (!point->is_free[j])
            continue;
        const double square = column_dot(table.columns[j], table.columns[j]);
        for (int k = j + 1; k <= COORDINATES; k++) {
            shares[j][k] = column_dot(table.columns[j], table.columns[k]) / square;
            for (int i = 0; i < MOST_EQUATIONS; i++)
                table.columns[k][i] -= shares[j][k] * table.columns[j][i];
        }
    }
    for (int j = COORDINATES - 1; j >= 0; j--) {
        step->at[j] = shares[j][COORDINATES];
        for (int k = j + 1; k < COORDINATES; k++)
            step->at[j] -= shares[j][k] * step->at[k];
    }
    return sqrt(column_dot(table.columns[COORDINATES], table.columns[COORDINATES]));
}

brio_result point_find_tangent(const Point *point, Coordinates *direction)
{
    const Misses none = {.count = point->misses.count, .split = point->misses.split};
    Coordinates tangent;
    const double left = fit(point, &none, direction, 1, &tangent);
    const double length = sqrt(coordinates_dot(&tangent, &tangent));
    if (!(left < 0.1 && length > 0))
        return brio_solve_failed(point->problem, "no curve of such points leads on from here.");
    for (int j = 0; j < COORDINATES; j++)
        direction->at[j] = tangent.at[j] / length;
    return BRIO_SUCCESS;
}

/* Takes a step, or a part of it, and changes the slopes by the least that makes them agree with it. */
static brio_result advance(Point *point, const Coordinates *step, double length)
{
    const Misses before = point->misses;
    double share = fmin(1, LONGEST_STEP / length);
    brio_result result = point_move(point, point_ahead(point, share, step));
    for (int halvings = 0; result == BRIO_SOLVE_FAILED && halvings < MOST_HALVINGS; halvings++) {
        share /= 2;
        result = point_move(point, point_ahead(point, share, step));
    }
    BRIO_TRY(result);
    for (int i = 0; i < before.count && length > 10 * ROUNDING; i++) {
        double surprise = (point->misses.values[i] - before.values[i]) / share;
        for (int j = 0; j < COORDINATES; j++)
            surprise -= point->slopes[j][i] * step->at[j];
        for (int j = 0; j < COORDINATES; j++)
            point->slopes[j][i] += surprise * step->at[j] / (length * length);
    }
    return BRIO_SUCCESS;
}

brio_result point_solve(Point *point, const Coordinates *normal)
{
    if (!point->has_slopes)
        BRIO_TRY(point_differentiate(point, false));
    double last = INFINITY;
    int renewals = 0;
    for (point->iterations = 0; point->iterations < MOST_ITERATIONS; point->iterations++) {
        Coordinates step;
        const double left = fit(point, &point->misses, normal, 0, &step);
        const double length = sqrt(coordinates_dot(&step, &step));
        if (!isfinite(length + left))
            break;
        const bool stalls = length > 0.7 * last;
        if (length <= (!stalls ? TOLERANCE : renewals > 0 ? MOST_ROUNDING : ROUNDING)) {
            if (left > MOST_MISS)
                break;
            point->landmark.frequency = point->x.at[FREQUENCY];
            return point_place(point);
        }
        if (stalls && renewals++ == MOST_RENEWALS)
            break;
        BRIO_TRY(stalls ? point_differentiate(point, false) : advance(point, &step, length));
        last = stalls ? INFINITY : length;
    }
    return brio_solve_failed(point->problem, "the search for the %s does not converge.",
                             point->seeks_solution ? "new branch" : landmark_name(&point->landmark));
}
