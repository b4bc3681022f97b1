/* Newton's method for a whole cycle.
 *
 * A sweep through the intervals gives the change of every point from those of the history, the period and the
 * parameter. GMRES finds these, such that the end meets the history, and the change is normal to the cycle's
 * own rate, which holds the phase, and to the direction of the branch. It needs about one sweep for each
 * multiplier that is not small. */
#include "collocation.h"

#include "gmres.h"

#include <math.h>

enum { MOST_ITERATIONS = 15, MOST_SWEEPS = 200, MOST_HALVINGS = 4, MOST_SETBACKS = 2 };
enum { PERIOD, PARAMETER, BORDERS };

/* After a scaled step longer than this, the pencils are frozen afresh. */
static const double LONG_STEP = 0.1;
/* In the length of a branch, the span counts as this share of the oscillation. With more, folds are sharp. */
static const double PARAMETER_SHARE = 0.1;
/* A step changes the period by at most this share. */
static const double MOST_PERIOD_CHANGE = 0.3;
/* A scaled step below this is rounding, and an oscillation below the second is none. */
static const double LEAST_STEP = 1e-10;
static const double LEAST_AMPLITUDE = 1e-8;
/* A free orbit that shrinks to this share of its guess is on its way to a steady state. */
static const double LEAST_SHARE = 0.02;

/* It owns its normals, its change and its residuals. A vector of GMRES is a scaled point and the borders. */
typedef struct {
    Collocation *system;
    Cycle *cycle;
    Cycle *normals[BORDERS]; /* of length 1; NULL where the period, or the parameter, is given */
    double units[BORDERS];
    Cycle *change;
    double *residuals;
    double tolerance; /* of GMRES */
} Corrector;

static void corrector_clear(Corrector *corrector)
{
    for (int b = 0; b < BORDERS; b++)
        cycle_free(corrector->normals[b]);
    cycle_free(corrector->change);
    g_free(corrector->residuals);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Corrector, corrector_clear)

static double reference_swing(const Collocation *system, const Cycle *cycle)
{
    return fmax(collocation_swing(system, cycle), system->is_forced ? 1e-3 * sqrt((double)system->order) : 0);
}

double collocation_parameter_weight(const Collocation *system, const Cycle *cycle)
{
    return pow(PARAMETER_SHARE * reference_swing(system, cycle) / system->span, 2);
}

static double inner(const Corrector *corrector, const Cycle *a, const Cycle *b)
{
    return collocation_inner(corrector->system, a, b) +
           (a->parameter / corrector->units[PARAMETER]) * (b->parameter / corrector->units[PARAMETER]);
}

static void find_normals(Corrector *corrector, const Cycle *direction)
{
    const Collocation *system = corrector->system;
    const Cycle *cycle = corrector->cycle;
    const double swing = reference_swing(system, cycle);
    corrector->units[PERIOD] = cycle->period / (2 * G_PI * swing);
    corrector->units[PARAMETER] = direction ? 1 / sqrt(collocation_parameter_weight(system, cycle)) : 1;
    g_autoptr(Cycle) rate = cycle_like(cycle);
    for (int64_t at = 0; cycle->points + at <= cycle_end(cycle); at += 2 * cycle->width)
        memcpy(rate->points + at, cycle->points + at + cycle->width, cycle->width * sizeof(double));
    const Cycle *given[BORDERS] = {system->is_forced ? NULL : rate, direction};
    for (int b = 0; b < BORDERS; b++) {
        cycle_replace(&corrector->normals[b], given[b] ? cycle_like(cycle) : NULL);
        if (given[b])
            cycle_add(corrector->normals[b], 1 / sqrt(inner(corrector, given[b], given[b])), given[b], 1);
    }
}

/* Sweeps from x, and gives what is left of the conditions. */
static brio_result sweep(const Corrector *corrector, const double *x, bool with_residuals, double *y)
{
    Collocation *system = corrector->system;
    const Cycle *cycle = corrector->cycle;
    Cycle *change = corrector->change;
    const int64_t length = 2 * system->width;
    brio_show_progress(system->problem, "orbit: period %.8g, %d intervals, sweep %d", cycle->period,
                       cycle_count(cycle), ++system->sweeps);
    collocation_unscale(system, cycle->period, x, change->points);
    change->period = corrector->normals[PERIOD] ? x[length + PERIOD] * corrector->units[PERIOD] : 0;
    change->parameter =
        corrector->normals[PARAMETER] ? x[length + PARAMETER] * corrector->units[PARAMETER] : 0;
    BRIO_TRY(collocation_sweep(system, cycle, with_residuals ? corrector->residuals : NULL,
                               corrector->tolerance / 30, change));
    for (int64_t i = 0; i < length; i++)
        y[i] = change->points[i] - cycle_end(change)[i] +
               (with_residuals ? cycle->points[i] - cycle_end(cycle)[i] : 0);
    collocation_scale(system, cycle->period, y, y);
    for (int b = 0; b < BORDERS; b++)
        y[length + b] =
            corrector->normals[b] ? inner(corrector, corrector->normals[b], change) : x[length + b];
    return BRIO_SUCCESS;
}

static brio_result apply(void *data, const double *x, double *y)
{
    return sweep(data, x, false, y);
}

static brio_result find_change(Corrector *corrector)
{
    const Gmres gmres = {2 * corrector->system->width + BORDERS, apply, corrector, corrector->tolerance,
                         MOST_SWEEPS};
    g_autofree double *x = g_new0(double, gmres.order);
    g_autofree double *y = g_new0(double, gmres.order);
    BRIO_TRY(sweep(corrector, x, true, y));
    for (int64_t i = 0; i < gmres.order; i++)
        x[i] = -y[i];
    double reduction = 0;
    BRIO_TRY(gmres_solve(&gmres, x, &reduction));
    if (!(reduction < 0.01))
        return brio_solve_failed(
            corrector->system->problem,
            "too many multipliers are near 1, as happens where nothing damps the motion.");
    return sweep(corrector, x, true, y);
}

static brio_result evaluate(const Corrector *corrector)
{
    Collocation *system = corrector->system;
    for (int k = 0; k < cycle_count(corrector->cycle); k++)
        BRIO_TRY(collocation_evaluate(system, corrector->cycle, k,
                                      corrector->residuals + system->order * STAGES * k));
    return BRIO_SUCCESS;
}

/* Gives the constrained dofs the history that their end has. A pressure may be a wall's acceleration, and in
 * a short interval would magnify what an iterative solve leaves of the gap. */
static brio_result close_constraints(const Corrector *corrector)
{
    Collocation *system = corrector->system;
    Cycle *cycle = corrector->cycle;
    g_autofree double *given = g_memdup2(cycle->points, 2 * system->width * sizeof(double));
    memcpy(cycle->points, cycle_end(cycle), 2 * system->width * sizeof(double));
    for (const int64_t *dof = system->dofs; dof < system->dofs + system->order; dof++) {
        cycle->points[*dof] = given[*dof];
        cycle->points[system->width + *dof] = given[system->width + *dof];
    }
    return evaluate(corrector);
}

static void move(const Corrector *corrector, double share)
{
    Cycle *cycle = corrector->cycle;
    cycle->period += share * corrector->change->period;
    cycle->parameter += share * corrector->change->parameter;
    for (int64_t i = 0; cycle->points + i < cycle_end(cycle) + 2 * cycle->width; i++)
        cycle->points[i] += share * corrector->change->points[i];
}

/* Makes the change, or as much of it as leaves the equations defined. */
static brio_result advance(const Corrector *corrector)
{
    const double share =
        fmin(1, MOST_PERIOD_CHANGE * corrector->cycle->period / fabs(corrector->change->period));
    brio_result result = BRIO_SOLVE_FAILED;
    for (int k = 0; k <= MOST_HALVINGS && result == BRIO_SOLVE_FAILED; k++) {
        move(corrector, k ? -ldexp(share, -k) : share);
        result = evaluate(corrector);
    }
    return result;
}

static brio_result prepare(Corrector *corrector, const Cycle *direction)
{
    BRIO_TRY(collocation_weigh(corrector->system, corrector->cycle, 0));
    find_normals(corrector, direction);
    return collocation_freeze(corrector->system, corrector->cycle, 0);
}

static brio_result check_amplitude(const Collocation *system, double amplitude, double first)
{
    if (system->is_forced || amplitude > fmax(LEAST_SHARE * first, LEAST_AMPLITUDE))
        return BRIO_SUCCESS;
    return brio_solve_failed(system->problem, "the orbit shrinks to a steady state.");
}

/* What a step leaves is about its square, so the last may be as long as a share of the tolerance's root. */
brio_result collocation_correct(Collocation *system, Cycle *cycle, const Cycle *direction, double tolerance,
                                int *iterations)
{
    g_auto(Corrector) corrector = {.system = system,
                                   .cycle = cycle,
                                   .change = cycle_like(cycle),
                                   .residuals = g_new0(double, system->order *STAGES *cycle_count(cycle)),
                                   .tolerance = CLAMP(10 * tolerance, 1e-7, 1e-3)};
    BRIO_TRY(evaluate(&corrector));
    BRIO_TRY(close_constraints(&corrector));
    BRIO_TRY(prepare(&corrector, direction));
    g_autoptr(Cycle) guess = cycle_copy(cycle);
    BRIO_TRY(check_amplitude(system, collocation_amplitude(system, cycle), 0));
    double last = INFINITY;
    int setbacks = 0;
    for (*iterations = 1; *iterations <= MOST_ITERATIONS && setbacks <= MOST_SETBACKS; ++*iterations) {
        BRIO_TRY(find_change(&corrector));
        const double step = collocation_largest(system, corrector.change, 0, cycle_count(cycle));
        if (!isfinite(step))
            break;
        BRIO_TRY(advance(&corrector));
        const double amplitude = collocation_amplitude(system, cycle);
        const double drift = direction ? fabs(corrector.change->parameter) / system->span : 0;
        const double size =
            fmax(step, amplitude * fmax(fabs(corrector.change->period) / cycle->period, drift));
        BRIO_TRY(check_amplitude(system, amplitude, collocation_amplitude(system, guess)));
        if (size <= fmax(0.3 * sqrt(tolerance) * amplitude, LEAST_STEP))
            return BRIO_SUCCESS;
        setbacks += size > last;
        last = size;
        if (step > LONG_STEP)
            BRIO_TRY(prepare(&corrector, direction));
    }
    return brio_solve_failed(system->problem, "Newton's method does not converge.");
}
