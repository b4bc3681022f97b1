/* Deflation (Farrell, Birkisson and Funke, 2015) solves m(u) F(u) = 0, with
 *
 *     m(u) = the product over the known solutions r of (1 + (R / |u - r|)^2).
 *
 * If Newton's step for F is d, that for m F is d / (1 - d . grad log m). The radius R says how far a solution
 * repels. No one value suits all problems, so several are tried. */
#include "search.h"

#include <math.h>

enum { MOST_STEPS = 40, MOST_HALVINGS = 8 };

/* Each try has a radius, in units of the fields' sizes, and moves the guess by a share of that. A guess with
 * a symmetry would find only the solutions that have it. */
static const struct {
    double radius;
    double nudge;
} TRIES[] = {{1, 0}, {10, 0}, {1, 0.3}, {1, -0.3}, {10, 0.3}, {10, -0.3}, {0.1, 0.3}, {100, 0.1}};

/* After a step shorter than this, and than this share of the way to any solution, plain Newton takes over. */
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
                       .solutions = g_ptr_array_new_with_free_func(g_free)};
    const brio_result result = weigh(search);
    return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result; /* a continuation may have left it behind */
}

void search_clear(Search *search)
{
    g_free(search->guess);
    g_free(search->scales);
    g_free(search->shares);
    g_clear_pointer(&search->solutions, g_ptr_array_unref);
}

brio_result search_add(Search *search)
{
    g_ptr_array_add(search->solutions, get_unknowns(search->problem));
    return weigh(search);
}

/* A field that has always been 0 is taken to be of size 1. */
static double scale_of(const Search *search, int64_t i)
{
    return search->scales[i] > 0 ? search->scales[i] : 1;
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

/* Newton's step at u. */
static brio_result find_step(const Search *search, const double *u, brio_vector *step)
{
    brio_discrete *problem = search->problem;
    search_set(search, u);
    BRIO_TRY(problem->residual(problem, step));
    if (!isfinite(problem->dot(problem, step, step)))
        return BRIO_SOLVE_FAILED;
    BRIO_TRY(problem->factor(problem, NULL));
    BRIO_TRY(problem->solve(problem, step, step));
    problem->axpby(problem, 0, step, -1, step);
    return isfinite(problem->dot(problem, step, step)) ? BRIO_SUCCESS : BRIO_SOLVE_FAILED;
}

/* u += move, or as much of it as leads to a state that has a step of its own. */
static brio_result advance(const Search *search, double *u, const double *move, brio_vector *step)
{
    brio_result result = BRIO_SOLVE_FAILED;
    for (int k = 0; k <= MOST_HALVINGS && result == BRIO_SOLVE_FAILED; k++) {
        for (int64_t i = 0; i < search->order; i++)
            u[i] += k ? -ldexp(move[i], -k) : move[i];
        result = find_step(search, u, step);
    }
    return result;
}

static brio_result finish(const Search *search, bool *is_found)
{
    brio_discrete *problem = search->problem;
    BRIO_TRY(problem->newton(problem, NULL));
    g_autofree double *u = get_unknowns(problem);
    *is_found = survey(search, u, u, 1, &(double){0}) >
                fmax(SAME_SOLUTION, 10 * problem->overview(problem)->newton_tolerance);
    return BRIO_SUCCESS;
}

/* It starts from the guess plus `move`. No step is longer than the radius plus the way to the nearest
 * solution. */
static brio_result iterate(const Search *search, double radius, double *move, bool *is_found)
{
    brio_discrete *problem = search->problem;
    g_auto(Scratch) step = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree double *u = g_memdup2(search->guess, (search->order + 1) * sizeof(double));
    for (int count = 0; count < MOST_STEPS; count++) {
        BRIO_TRY(problem->go_on(problem));
        BRIO_TRY(advance(search, u, move, step.vector));
        const double *d = scratch_entries(&step);
        double slope = 0;
        const double nearest = survey(search, u, d, radius, &slope);
        const double length = sqrt(inner(search, d, d));
        if (nearest <= SAME_SOLUTION)
            break;
        if (length < LAST_STEP * fmin(nearest, 1))
            return finish(search, is_found);
        const double most = (radius + nearest) / length;
        const double factor = CLAMP(1 / (1 - slope), -most, most);
        for (int64_t i = 0; i < search->order; i++)
            move[i] = factor * d[i];
    }
    return BRIO_SUCCESS;
}

/* A random vector of length 1, smoothed by the inverse of the Jacobian at the first solution. It leans
 * towards the modes that are nearly neutral, along which other solutions have branched off. */
static brio_result find_nudge(const Search *search, guint32 seed, double *nudge)
{
    brio_discrete *problem = search->problem;
    g_auto(Scratch) vector = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree Complex *random = vector_random(search->order, seed);
    brio_jacobian *jacobian = NULL;
    brio_sparse view = {0};
    search_set(search, search->solutions->pdata[0]);
    BRIO_TRY(problem->jacobian(problem, 0, &jacobian));
    const brio_result result = problem->view_jacobian(problem, jacobian, &view);
    double *entries = scratch_entries(&vector);
    for (int64_t row = 0; row < view.order; row++)
        for (int64_t at = view.row_starts[row]; at < view.row_starts[row + 1]; at++)
            entries[row] += creal(random[row]) * fabs(view.entries[at]) * scale_of(search, view.columns[at]);
    problem->free_jacobian(problem, jacobian);
    BRIO_TRY(result);
    BRIO_TRY(problem->factor(problem, NULL));
    BRIO_TRY(problem->solve(problem, vector.vector, vector.vector));
    const double length = sqrt(inner(search, entries, entries));
    for (int64_t i = 0; length > 0 && i < search->order; i++)
        nudge[i] = entries[i] / length;
    return BRIO_SUCCESS;
}

static brio_result try_once(const Search *search, int index, bool *is_found)
{
    g_autofree double *move = g_new0(double, search->order + 1);
    if (TRIES[index].nudge != 0)
        BRIO_TRY(find_nudge(search, index / 2, move));
    for (int64_t i = 0; i < search->order; i++)
        move[i] *= TRIES[index].nudge * TRIES[index].radius;
    return iterate(search, TRIES[index].radius, move, is_found);
}

brio_result search_find(const Search *search, bool *is_found)
{
    *is_found = false;
    for (int index = 0; index < (int)G_N_ELEMENTS(TRIES) && !*is_found && search->order > 0; index++) {
        brio_show_progress(search->problem, "looking for solution %u: try %d of %d",
                           search->solutions->len + 1, index + 1, (int)G_N_ELEMENTS(TRIES));
        const brio_result result = try_once(search, index, is_found);
        if (result != BRIO_SOLVE_FAILED)
            BRIO_TRY(result);
    }
    return BRIO_SUCCESS;
}
