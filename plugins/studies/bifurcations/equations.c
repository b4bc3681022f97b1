/* The reduced equations of a critical point, at given coordinates. */
#include "bifurcations/point.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 12 };
/* Newton's method for the state ends with a step of this relative size; or of the second, if it stalls. */
static const double TOLERANCE = 1e-11;
static const double STALLED_TOLERANCE = 1e-7;

brio_result point_pass_on(const Point *point, brio_result result)
{
    if (result == BRIO_SUCCESS || point->owner == point->problem)
        return result;
    if (result == BRIO_STOPPED)
        return point->problem->go_on(point->problem);
    return brio_solve_failed(point->problem, "in the normal mode: %s", point->owner->message(point->owner));
}

static brio_result place(const Point *point, const Coordinates *x, const Complex *state)
{
    brio_discrete *problem = point->problem;
    g_auto(Scratch) unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    vector_put(problem, 1, state, unknowns.vector);
    problem->set(problem, unknowns.vector);
    /* The first is set last, since its formula may hold the second. */
    if (point->parameters[SECOND])
        BRIO_TRY(problem->set_parameter(problem, point->parameters[SECOND], x->at[SECOND]));
    return problem->set_parameter(problem, point->parameters[FIRST], x->at[FIRST]);
}

brio_result point_place(const Point *point)
{
    return place(point, &point->x, point->state);
}

brio_result point_make_pencil(Point *point, bool only_stiffness)
{
    brio_discrete *problem = point->problem;
    g_autoptr(Pencil) pencil = NULL;
    g_clear_pointer(&point->pencil, pencil_free);
    if (only_stiffness) {
        pencil = pencil_new(problem);
        BRIO_TRY(matrix_of_jacobian(problem, 0, &pencil->terms[0]));
    } else {
        void *self = NULL;
        const SpectrumService *service =
            problem->find_study(problem, SPECTRUM_SERVICE, (int)point->landmark.section, &self);
        if (!service)
            return brio_solve_failed(problem, "the [eigen] that found this point is gone. Put it back.");
        BRIO_TRY(service->make_pencil(self, problem, &pencil));
    }
    if (point->owner && (pencil->problem != point->owner || pencil->order != point->order))
        return brio_solve_failed(problem, "the mode has changed its kind, with its wavenumber.");
    point->owner = pencil->problem;
    point->order = pencil->order;
    point->pencil = g_steal_pointer(&pencil);
    return BRIO_SUCCESS;
}

brio_result point_find_modes(Point *point, const Matrix *matrix)
{
    for (int k = 0; k < point->count; k++) {
        g_autofree Complex *unit = vector_new(point->order + point->count);
        unit[point->order + k] = 1;
        BRIO_TRY(point_pass_on(point, bordered_solve(point->bordered, matrix, unit, point->modes[k])));
    }
    return BRIO_SUCCESS;
}

static double largest(const Point *point, const Complex *x)
{
    double size = 0;
    for (int64_t i = 0; i < point->order; i++)
        size = fmax(size, fabs(creal(x[i])) / point->sizes[i]);
    return size;
}

/* Newton's step for F(u, p) + B e = 0 and C' (u - u_0) = a. */
static brio_result find_step(Point *point, const Coordinates *x, const Complex *state, Complex *step)
{
    brio_discrete *problem = point->problem;
    const int64_t n = point->order;
    g_auto(Scratch) residual = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree Complex *right_side = vector_new(n + point->count);
    g_autofree Complex *change = vector_copy(n, state);
    vector_add(n, -1, point->origin, change);
    BRIO_TRY(problem->residual(problem, residual.vector));
    vector_take(problem, -1, residual.vector, right_side);
    for (int k = 0; k < point->count; k++) {
        vector_add(n, -state[n + k], point->columns[k], right_side);
        right_side[n + k] = x->at[AMPLITUDE + k] - vector_dot(n, point->rows[k], change);
    }
    if (!isfinite(vector_norm(n, right_side)))
        return brio_solve_failed(problem, "the equations have no finite value near it.");
    BRIO_TRY(point_make_pencil(point, true));
    g_assert(point->pencil);
    return bordered_solve(point->bordered, point->pencil->terms[0], right_side, step);
}

static brio_result solve_with_amplitudes(Point *point, const Coordinates *x, Complex *state)
{
    const int64_t length = point->order + point->count;
    const double amplitude = point->has_slopes ? point->scales.at[AMPLITUDE] : fabs(x->at[AMPLITUDE]);
    double last = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        g_autofree Complex *step = vector_new(length);
        BRIO_TRY(find_step(point, x, state, step));
        vector_add(length, 1, step, state);
        BRIO_TRY(place(point, x, state));
        const double scale = fmax(fmax(largest(point, state), largest(point, point->state)),
                                  amplitude * largest(point, point->modes[0]));
        const double size = largest(point, step);
        if (size <= (size > last / 2 ? STALLED_TOLERANCE : TOLERANCE) * scale)
            return BRIO_SUCCESS;
        if (iteration > 1 && size > 2 * last)
            break;
        last = size;
    }
    return brio_solve_failed(point->problem, "Newton's method does not converge for a state near it.");
}

static brio_result solve_plainly(Point *point, Complex *state)
{
    brio_discrete *problem = point->problem;
    g_auto(Scratch) unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    BRIO_TRY(problem->newton(problem, NULL));
    problem->get(problem, 0, unknowns.vector);
    memset(state, 0, point->unknown_count * sizeof(Complex));
    vector_take(problem, 1, unknowns.vector, state);
    return point_make_pencil(point, false);
}

static void add_miss(Misses *misses, double value)
{
    misses->values[misses->count++] = value;
}

/* [K B; C' 0] (du/dp, de/dp) = (-dF/dp, 0) */
static brio_result add_slack_slopes(Point *point, const Matrix *matrix, Misses *misses)
{
    brio_discrete *problem = point->problem;
    g_auto(Scratch) derivative = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree Complex *right_side = vector_new(point->order + point->count);
    g_autofree Complex *slopes = vector_new(point->order + point->count);
    BRIO_TRY(problem->parameter_derivative(problem, point->parameters[FIRST], 100 * point->scales.at[FIRST],
                                           derivative.vector));
    vector_take(problem, -1, derivative.vector, right_side);
    for (int pass = 0; pass < 2; pass++) /* since it starts from nothing */
        BRIO_TRY(bordered_solve(point->bordered, matrix, right_side, slopes));
    for (int k = 0; k < point->count; k++)
        add_miss(misses, creal(slopes[point->order + k]));
    return BRIO_SUCCESS;
}

/* [Q B; C^H 0] (dV/ds, dG/ds) = (-Q'(s) V, 0) */
static brio_result add_mode_slope(Point *point, const Matrix *matrix, Complex s, Misses *misses)
{
    g_autofree Complex *right_side = vector_new(point->order + point->count);
    g_autofree Complex *slopes = vector_new(point->order + point->count);
    pencil_multiply_slope(point->pencil, s, -1, point->modes[0], right_side);
    for (int pass = 0; pass < 2; pass++)
        BRIO_TRY(point_pass_on(point, bordered_solve(point->bordered, matrix, right_side, slopes)));
    add_miss(misses, creal(slopes[point->order]));
    add_miss(misses, cimag(slopes[point->order]));
    return BRIO_SUCCESS;
}

static brio_result find_misses(Point *point, Complex s, const Complex *state, Misses *misses)
{
    for (int k = 0; k < point->count && (point->seeks_solution || point->landmark.kind == FOLD); k++)
        add_miss(misses, creal(state[point->order + k]));
    misses->split = misses->count;
    if (point->seeks_solution)
        return BRIO_SUCCESS;
    g_autoptr(Matrix) matrix = pencil_at(point->pencil, s);
    BRIO_TRY(point_find_modes(point, matrix));
    Complex mean = 0;
    for (int k = 0; k < point->count; k++)
        mean += point->modes[k][point->order + k] / point->count;
    add_miss(misses, creal(mean));
    if (point->landmark.kind == FOLD)
        return BRIO_SUCCESS;
    if (!point->holds_amplitudes)
        add_miss(misses, cimag(mean));
    misses->split = misses->count;
    if (point->holds_amplitudes)
        return add_slack_slopes(point, matrix, misses);
    return point->landmark.is_collision != 0 ? add_mode_slope(point, matrix, s, misses) : BRIO_SUCCESS;
}

static brio_result move(Point *point, Coordinates x)
{
    const int64_t length = point->unknown_count + point->count;
    g_autofree Complex *state = vector_copy(length, point->state);
    bool has_moved = !point->pencil;
    for (int j = 0; j < AMPLITUDE + point->count; j++)
        if (j != FREQUENCY && x.at[j] != point->x.at[j]) {
            vector_add(point->unknown_count, x.at[j] - point->x.at[j], point->drifts[j], state);
            has_moved = true;
        }
    BRIO_TRY(point->problem->go_on(point->problem));
    if (has_moved) {
        BRIO_TRY(place(point, &x, state));
        BRIO_TRY(point->holds_amplitudes ? solve_with_amplitudes(point, &x, state)
                                         : solve_plainly(point, state));
    }
    Misses misses = {0};
    BRIO_TRY(find_misses(point, I * x.at[FREQUENCY], state, &misses));
    memcpy(point->state, state, length * sizeof(Complex));
    point->misses = misses;
    point->x = x;
    return BRIO_SUCCESS;
}

brio_result point_move(Point *point, Coordinates x)
{
    const brio_result result = move(point, x);
    if (result != BRIO_SUCCESS)
        g_clear_pointer(&point->pencil, pencil_free);
    return result;
}

double point_slack(const Point *point)
{
    if (!point->holds_amplitudes || point->landmark.kind != BRANCH)
        return 0;
    return vector_norm(point->count, point->state + point->order) /
           (point->landmark.rate * point->scales.at[AMPLITUDE]);
}
