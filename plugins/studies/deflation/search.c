/* Deflation (Farrell, Birkisson and Funke, 2015) solves m(u) F(u) = 0, with
 *
 *     m(u) = the product over the known solutions r of (1 + (R / |u - r|)^2).
 *
 * If Newton's step for F is d, that for m F is d / (1 - d . grad log m). The radius R says how far a solution
 * repels. No one value suits all problems, so several are tried. */
#include "search.h"

#include <math.h>

enum { MOST_STEPS = 40, MOST_HALVINGS = 8, MOST_DOUBLINGS = 50 };

/* A try starts at the first guess, nudged by a share of its radius, since a guess with a symmetry would find
 * only the solutions that have it. Its radius is in units of the fields' sizes, or of the reach: how far from
 * the first solution the equations are still nearly linear. Or it starts on the ray from that solution along
 * the nudge, where the residual along the ray changes sign. */
typedef enum { BY_SIZE, BY_REACH, ON_RAY } Method;

static const struct {
    Method method;
    int smoothings; /* of the nudge */
    double radius;
    double nudge;
} TRIES[] = {{BY_SIZE, 0, 1, 0},  {ON_RAY, 4, 1, 1},    {ON_RAY, 4, 1, -1},   {BY_REACH, 0, 4, 0},
             {BY_REACH, 4, 1, 1}, {BY_REACH, 4, 1, -1}, {BY_SIZE, 1, 1, 0.3}, {BY_SIZE, 1, 1, -0.3},
             {BY_REACH, 1, 4, 1}, {BY_REACH, 2, 4, -1}};

/* The ray is sampled at so many distances, which rise by this ratio from half the reach. */
enum { RAY_SAMPLES = 60 };
static const double RAY_RATIO = 1.07;
/* Within the reach, a step with that solution's Jacobian leaves less than this share of the way to the
 * solution. */
static const double MOST_NONLINEARITY = 0.3;
/* After a step shorter than this, and than this share of the way to any solution, deflation ends. */
static const double LAST_STEP = 1e-3;
/* Solutions that are nearer than this are one. A double root is found only to the root of the rounding. */
static const double SAME_SOLUTION = 1e-5;

static double *get_unknowns(brio_discrete *problem)
{
    g_auto(Scratch) state = scratch_new(problem, BRIO_UNKNOWNS);
    double *unknowns = g_new0(double, scratch_length(&state) + 1);
    problem->get(problem, 0, state.vector);
    return memcpy(unknowns, scratch_entries(&state), scratch_length(&state) * sizeof(double));
}

void search_set(const Search *search, const double *unknowns)
{
    g_auto(Scratch) state = scratch_new(search->problem, BRIO_UNKNOWNS);
    memcpy(scratch_entries(&state), unknowns, search->order * sizeof(double));
    search->problem->set(search->problem, state.vector);
}

/* Each unknown's mass over the sum of its field's. Those of no field, such as moving nodes, count as one. */
static void find_shares(Search *search, const double *masses)
{
    brio_discrete *problem = search->problem;
    g_auto(Scratch) of_dofs = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) of_unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    brio_field_view field = {.size = sizeof field};
    int count = 0;
    for (; problem->view_field(problem, count, &field); count++)
        for (int64_t dof = field.first; dof < field.first + field.count; dof++)
            scratch_entries(&of_dofs)[dof] = count + 1;
    problem->copy(problem, of_unknowns.vector, of_dofs.vector);
    const double *fields = scratch_entries(&of_unknowns);
    g_autofree double *sums = g_new0(double, count + 1);
    for (int64_t i = 0; i < search->order; i++) {
        search->shares[i] = masses[i] > 0 ? masses[i] : 1;
        sums[(int)fields[i]] += search->shares[i];
    }
    for (int64_t i = 0; i < search->order; i++)
        search->shares[i] /= sums[(int)fields[i]];
}

static brio_result weigh(Search *search)
{
    brio_discrete *problem = search->problem;
    g_auto(Scratch) scales = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) masses = scratch_new(problem, BRIO_UNKNOWNS);
    BRIO_TRY(problem->weigh(problem, scales.vector, masses.vector));
    const double *found = scratch_entries(&scales);
    for (int64_t i = 0; i < search->order; i++)
        search->scales[i] = fmax(search->scales[i], found[i]);
    find_shares(search, scratch_entries(&masses));
    return BRIO_SUCCESS;
}

brio_result search_begin(Search *search, brio_discrete *problem)
{
    const int64_t order = problem->overview(problem)->unknown_count;
    *search = (Search){.problem = problem,
                       .order = order,
                       .guess = get_unknowns(problem),
                       .scales = g_new0(double, order + 1),
                       .shares = g_new0(double, order + 1),
                       .unit = 1,
                       .factors = factors_new(problem),
                       .solutions = g_ptr_array_new_with_free_func(g_free)};
    const brio_result result = weigh(search);
    return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result; /* a continuation may have left it behind */
}

void search_clear(Search *search)
{
    g_free(search->guess);
    g_free(search->scales);
    g_free(search->shares);
    factors_free(search->factors);
    g_clear_pointer(&search->solutions, g_ptr_array_unref);
}

brio_result search_add(Search *search)
{
    g_ptr_array_add(search->solutions, get_unknowns(search->problem));
    return weigh(search);
}

static double scale_of(const Search *search, int64_t i)
{
    return search->scales[i] > 0 ? search->scales[i] : search->unit;
}

/* The sum over the fields of the mean of x y, each over its size squared. */
static double inner(const Search *search, const double *x, const double *y)
{
    double sum = 0;
    for (int64_t i = 0; i < search->order; i++)
        sum += search->shares[i] * (x[i] / scale_of(search, i)) * (y[i] / scale_of(search, i));
    return sum;
}

/* Returns the distance to the nearest solution, and finds step . grad log m. */
static double survey(const Search *search, const double *u, const double *step, double radius, double *slope)
{
    g_autofree double *away = g_new0(double, search->order + 1);
    double nearest = INFINITY;
    *slope = 0;
    for (guint k = 0; k < search->solutions->len; k++) {
        const double *solution = search->solutions->pdata[k];
        for (int64_t i = 0; i < search->order; i++)
            away[i] = u[i] - solution[i];
        const double square = inner(search, away, away);
        *slope -= 2 * inner(search, away, step) / (square * (1 + square / (radius * radius)));
        nearest = fmin(nearest, sqrt(square));
    }
    return nearest;
}

/* With the Jacobian that was last factored. x is spoilt. */
static brio_result solve(const Search *search, Complex *x, double *solution)
{
    BRIO_TRY(factors_solve(search->factors, false, x));
    for (int64_t i = 0; i < search->order; i++)
        solution[i] = creal(x[i]);
    return isfinite(inner(search, solution, solution)) ? BRIO_SUCCESS : BRIO_SOLVE_FAILED;
}

/* Newton's step at u; or unless it `renews`, the step with the last Jacobian. */
static brio_result find_step(const Search *search, const double *u, bool renews, double *step)
{
    brio_discrete *problem = search->problem;
    g_auto(Scratch) residual = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree Complex *x = vector_new(search->order);
    BRIO_TRY(problem->go_on(problem));
    search_set(search, u);
    BRIO_TRY(problem->residual(problem, residual.vector));
    vector_take(problem, -1, residual.vector, x);
    if (!isfinite(vector_norm(search->order, x)))
        return BRIO_SOLVE_FAILED;
    if (renews) {
        Matrix *jacobian = NULL;
        BRIO_TRY(matrix_of_jacobian(problem, 0, &jacobian));
        BRIO_TRY(factors_take(search->factors, jacobian));
    }
    return solve(search, x, step);
}

static void add(const Search *search, double a, const double *x, double *y)
{
    for (int64_t i = 0; i < search->order; i++)
        y[i] += a * x[i];
}

static double length_of(const Search *search, const double *x)
{
    return sqrt(inner(search, x, x));
}

/* u += factor x step, or as much of it as leads to a state that has a step of its own, which replaces it. */
static brio_result advance(const Search *search, double *u, double factor, double *step)
{
    g_autofree double *move = g_memdup2(step, search->order * sizeof(double));
    brio_result result = BRIO_SOLVE_FAILED;
    for (int k = 0; k <= MOST_HALVINGS && result == BRIO_SOLVE_FAILED; k++) {
        add(search, k ? -ldexp(factor, -k) : factor, move, u);
        result = find_step(search, u, true, step);
    }
    return result;
}

/* Newton's own steps, until they meet its tolerance or rounding stops them. The problem's solver may not do
 * for this, since another solution's Jacobian need not be definite. */
static brio_result finish(const Search *search, double *u, double *step, bool *is_found)
{
    const double tolerance = search->problem->overview(search->problem)->newton_tolerance;
    const double size = fmax(length_of(search, u), 1);
    double last = INFINITY;
    for (int count = 0; count < MOST_STEPS; count++) {
        const double length = length_of(search, step) / size;
        if (length <= tolerance || (length >= last && length < SAME_SOLUTION / 10)) {
            add(search, 1, step, u);
            search_set(search, u);
            *is_found = survey(search, u, u, 1, &(double){0}) > fmax(SAME_SOLUTION, 10 * tolerance);
            break;
        }
        last = length;
        BRIO_TRY(advance(search, u, 1, step));
    }
    return BRIO_SUCCESS;
}

/* It starts from the guess plus factor x step. No step is longer than the radius plus the way to the nearest
 * solution. */
static brio_result iterate(const Search *search, double radius, double factor, double *step, bool *is_found)
{
    g_autofree double *u = g_memdup2(search->guess, search->order * sizeof(double));
    for (int count = 0; count < MOST_STEPS; count++) {
        BRIO_TRY(advance(search, u, factor, step));
        double slope = 0;
        const double nearest = survey(search, u, step, radius, &slope);
        const double length = length_of(search, step);
        if (nearest <= SAME_SOLUTION)
            break;
        if (length < LAST_STEP * fmin(nearest, 1))
            return finish(search, u, step, is_found);
        const double most = (radius + nearest) / length;
        factor = CLAMP(1 / (1 - slope), -most, most);
    }
    return BRIO_SUCCESS;
}

/* A random vector of length 1, smoothed some times by the inverse of the Jacobian at the first solution,
 * which it leaves factored. It leans towards the modes that are nearly neutral, along which other solutions
 * lie. */
static brio_result find_nudge(const Search *search, int smoothings, double *nudge)
{
    g_autofree Complex *x = vector_random(search->order, smoothings);
    g_autofree double *row_sizes = g_new0(double, search->order);
    Matrix *jacobian = NULL;
    search_set(search, search->solutions->pdata[0]);
    BRIO_TRY(matrix_of_jacobian(search->problem, 0, &jacobian));
    for (int64_t i = 0; i < search->order; i++)
        nudge[i] = scale_of(search, i);
    for (int64_t row = 0; row < search->order; row++)
        row_sizes[row] = matrix_row_norm(jacobian, row, nudge);
    BRIO_TRY(factors_take(search->factors, jacobian));
    for (int k = 0; k < smoothings; k++) {
        for (int64_t i = 0; i < search->order; i++)
            x[i] *= row_sizes[i];
        BRIO_TRY(solve(search, x, nudge));
        const double length = length_of(search, nudge);
        for (int64_t i = 0; i < search->order; i++) {
            nudge[i] /= length;
            x[i] = nudge[i] / scale_of(search, i);
        }
    }
    return BRIO_SUCCESS;
}

static brio_result test_linearity(const Search *search, const double *nudge, double distance, bool *is_linear)
{
    g_autofree double *u = g_memdup2(search->solutions->pdata[0], search->order * sizeof(double));
    g_autofree double *step = g_new0(double, search->order);
    add(search, distance, nudge, u);
    const brio_result result = find_step(search, u, false, step);
    add(search, distance, nudge, step);
    *is_linear = result == BRIO_SUCCESS && length_of(search, step) < MOST_NONLINEARITY * fabs(distance);
    return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result;
}

/* The least power of 2 that is too far on either side. If no field has a size, that becomes their unit. */
static brio_result find_reach(Search *search, double *reach)
{
    g_autofree double *nudge = g_new0(double, search->order);
    BRIO_TRY(find_nudge(search, 4, nudge));
    bool rises = false;
    for (int k = 0; k < MOST_DOUBLINGS; k++) {
        bool is_linear = true;
        for (int side = -1; side <= 1 && is_linear; side += 2)
            BRIO_TRY(test_linearity(search, nudge, side * *reach, &is_linear));
        rises |= k == 0 && is_linear;
        if (is_linear || !rises)
            *reach *= is_linear ? 2 : 0.5;
        if (is_linear != rises)
            break;
    }
    bool has_size = false;
    for (int64_t i = 0; i < search->order; i++)
        has_size |= search->scales[i] > 0;
    search->unit *= has_size ? 1 : *reach;
    *reach = has_size ? *reach : 1;
    return BRIO_SUCCESS;
}

/* Goes out along a nudge until the step no longer leads back. The nudge becomes the way there from the guess.
 */
static brio_result walk_ray(const Search *search, double distance, double *nudge)
{
    g_autofree double *u = g_new0(double, search->order);
    g_autofree double *step = g_new0(double, search->order);
    for (int k = 0; k < RAY_SAMPLES; k++) {
        memcpy(u, search->solutions->pdata[0], search->order * sizeof(double));
        add(search, distance * pow(RAY_RATIO, k), nudge, u);
        BRIO_TRY(find_step(search, u, false, step));
        if (distance * inner(search, step, nudge) < 0)
            continue;
        memcpy(nudge, u, search->order * sizeof(double));
        add(search, -1, search->guess, nudge);
        return BRIO_SUCCESS;
    }
    return BRIO_SOLVE_FAILED;
}

static brio_result try_once(const Search *search, int index, double reach, bool *is_found)
{
    const double radius = TRIES[index].radius * (TRIES[index].method == BY_SIZE ? 1 : reach);
    const double distance = TRIES[index].nudge * radius;
    g_autofree double *nudge = g_new0(double, search->order);
    brio_show_progress(search->problem, "looking for solution %u: try %d of %d", search->solutions->len + 1,
                       index + 1, (int)G_N_ELEMENTS(TRIES));
    if (distance != 0)
        BRIO_TRY(find_nudge(search, TRIES[index].smoothings, nudge));
    if (TRIES[index].method != ON_RAY)
        return iterate(search, radius, distance, nudge, is_found);
    BRIO_TRY(walk_ray(search, distance / 2, nudge));
    return iterate(search, radius / 4, 1, nudge, is_found);
}

/* A try that fails has only found nothing. */
brio_result search_find(Search *search, bool *is_found)
{
    double reach = 1;
    brio_result result = search->order > 0 ? find_reach(search, &reach) : BRIO_SUCCESS;
    *is_found = false;
    for (int index = 0; index < (int)G_N_ELEMENTS(TRIES) && !*is_found && search->order > 0; index++)
        if (result == BRIO_SUCCESS || result == BRIO_SOLVE_FAILED)
            result = try_once(search, index, reach, is_found);
    return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result;
}
