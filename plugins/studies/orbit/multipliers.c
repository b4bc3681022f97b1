/* Floquet multipliers: the eigenvalues of the sweep that takes a change of the history to that of the end. */
#include "orbit.h"

#include <math.h>

enum { MOST_APPLICATIONS = 400, MOST_ROUNDS = 5 };
/* A multiplier below this, or below this share of the largest, is lost in rounding. */
static const double LEAST_MULTIPLIER = 1e-7;
/* Two whose conjugates differ by less than this share are a pair, unless their angles are as small. */
static const double SAME = 1e-4;
/* The trivial multiplier is sought within this distance of 1. */
static const double NEAR_ONE = 0.1;
/* It gets no warning within this one. */
static const double LEAST_MISS = 1e-3;

/* It owns its change, its values and its vectors, which are scaled points. */
typedef struct {
    Collocation *system;
    Cycle *cycle;
    double tolerance;
    Cycle *change;
    brio_result result;

    int count;
    Complex *values;
    Complex *vectors;
    bool is_complete; /* no other is larger than those that were found */
    int trivial;      /* its index, or -1 */
} Floquet;

static void floquet_clear(Floquet *floquet)
{
    cycle_free(floquet->change);
    g_free(floquet->values);
    g_free(floquet->vectors);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Floquet, floquet_clear)

/* For every second entry of x, and of y unless that is NULL: the real parts, or the imaginary. */
static brio_result sweep_part(Floquet *floquet, const double *x, double *y)
{
    Collocation *system = floquet->system;
    g_autofree double *scaled = g_new0(double, 2 * system->width);
    bool is_zero = true;
    for (int64_t i = 0; i < 2 * system->width; i++) {
        scaled[i] = x[2 * i];
        is_zero &= scaled[i] == 0;
    }
    if (!is_zero || !y) {
        brio_show_progress(system->problem, "orbit: multipliers, sweep %d", ++system->sweeps);
        collocation_unscale(system, floquet->cycle->period, scaled, floquet->change->points);
        BRIO_TRY(collocation_sweep(system, floquet->cycle, NULL, floquet->tolerance / 30, floquet->change));
        collocation_scale(system, floquet->cycle->period, cycle_end(floquet->change), scaled);
    }
    for (int64_t i = 0; y && i < 2 * system->width; i++)
        y[2 * i] = scaled[i];
    return BRIO_SUCCESS;
}

static brio_status apply(void *data, const double *x, double *y)
{
    Floquet *floquet = data;
    floquet->result = sweep_part(floquet, x, y);
    if (floquet->result == BRIO_SUCCESS)
        floquet->result = sweep_part(floquet, x + 1, y + 1);
    return floquet->result == BRIO_SUCCESS ? BRIO_OK : BRIO_FAILED;
}

/* Of the multipliers near 1, the one whose vector is most like the orbit's own rate. */
static int find_trivial(const Floquet *floquet)
{
    const Collocation *system = floquet->system;
    const int64_t length = 2 * system->width;
    g_autofree double *point = g_new(double, 3 * system->width);
    cycle_at(floquet->cycle, &system->radau, 1, point, point + length);
    collocation_scale(system, floquet->cycle->period, point + system->width, point + system->width);
    int best = -1;
    double most = 0;
    for (int k = 0; k < floquet->count; k++) {
        Complex along = 0;
        for (int64_t i = 0; i < length; i++)
            along += floquet->vectors[k * length + i] * point[system->width + i];
        if (cabs(floquet->values[k] - 1) < NEAR_ONE && cabs(along) > most) {
            best = k;
            most = cabs(along);
        }
    }
    return best;
}

static brio_result find(const Orbit *orbit, Floquet *floquet)
{
    Collocation *system = floquet->system;
    const brio_eigenproblem problem = {
        .size = sizeof problem,
        .order = 2 * system->width,
        .apply = apply,
        .data = floquet,
        .count = (int)MIN(2 * orbit->multiplier_count - 1 + !system->is_forced, 2 * system->width),
        .tolerance = floquet->tolerance,
        .least_ratio = LEAST_MULTIPLIER,
        .least_modulus = LEAST_MULTIPLIER,
        .most_applications = MOST_APPLICATIONS + 20 * orbit->multiplier_count};
    floquet->values = vector_new(problem.count);
    floquet->vectors = vector_new(problem.count * problem.order);
    brio_eigenpairs pairs = {
        .size = sizeof pairs, .values = (double *)floquet->values, .vectors = (double *)floquet->vectors};
    if (orbit->solver->find(orbit->solver_self, &problem, &pairs) != BRIO_OK)
        return floquet->result ? floquet->result
                               : brio_solve_failed(system->problem, "the eigensolver failed.");
    floquet->count = pairs.count;
    floquet->is_complete =
        pairs.bound <=
        (1 + SAME) * fmax(pairs.count ? cabs(floquet->values[pairs.count - 1]) : 0, LEAST_MULTIPLIER);
    floquet->trivial = system->is_forced ? -1 : find_trivial(floquet);
    return BRIO_SUCCESS;
}

/* The indices of those to report: not the trivial one, and one of each pair. */
static GArray *choose(const Floquet *floquet, int most)
{
    GArray *chosen = g_array_new(FALSE, FALSE, sizeof(int));
    g_autofree bool *is_twin = g_new0(bool, floquet->count + 1);
    for (int k = 0; k < floquet->count && (int)chosen->len < most; k++) {
        const Complex value = floquet->values[k];
        if (k == floquet->trivial || is_twin[k])
            continue;
        g_array_append_val(chosen, k);
        for (int l = k + 1; l < floquet->count && fabs(cimag(value)) > SAME * cabs(value); l++)
            if (!is_twin[l] && cabs(floquet->values[l] - conj(value)) < SAME * cabs(value)) {
                is_twin[l] = true;
                break;
            }
    }
    return chosen;
}

/* Each interval's largest error in a chosen mode, over what is allowed. A multiplier is of order 9 where its
 * mode is of order 6, so the mode may have the tolerance to the power 2 / 3. The errors of many intervals add
 * up. */
static brio_result find_errors(Floquet *floquet, const GArray *chosen, double tolerance, double *errors,
                               double *worst)
{
    const Collocation *system = floquet->system;
    const double allowed = pow(tolerance * fmin(1, 10.0 / cycle_count(floquet->cycle)), 2.0 / 3);
    *worst = 0;
    for (guint c = 0; c < chosen->len; c++) {
        const Complex *vector = floquet->vectors + 2 * system->width * g_array_index(chosen, int, c);
        BRIO_TRY(sweep_part(floquet, (const double *)vector, NULL));
        for (int k = 0; k < cycle_count(floquet->cycle); k++) {
            const double size = collocation_largest(system, floquet->change, k, k + 1);
            const double error = collocation_error(system, floquet->change, k, size) / allowed;
            const bool is_rough = cycle_interval(floquet->cycle, k)->follows_jump;
            errors[k] = fmax(errors[k], is_rough ? error / 10 : error);
            *worst = fmax(*worst, errors[k]);
        }
    }
    return BRIO_SUCCESS;
}

static void comment(const Orbit *orbit, const Floquet *floquet, int count)
{
    brio_discrete *problem = floquet->system->problem;
    const bool reaches_one = floquet->count > 0 && cabs(floquet->values[floquet->count - 1]) < 1 - NEAR_ONE;
    const double miss = floquet->trivial >= 0 ? cabs(floquet->values[floquet->trivial] - 1)
                        : reaches_one         ? NEAR_ONE
                                              : 0;
    if (!floquet->is_complete)
        brio_warn(
            orbit->context, "multipliers",
            "the search for multipliers has not converged, so larger ones may be missing. Many have nearly "
            "the same modulus, as happens where all modes are damped alike.");
    else if (count < orbit->multiplier_count)
        brio_announce(problem, "any other multipliers are below %g, and are left out", LEAST_MULTIPLIER);
    if (!floquet->system->is_forced && miss > fmax(sqrt(orbit->tolerance), LEAST_MISS))
        brio_warn(orbit->context, "tolerance",
                  "the multiplier that must be 1 is off by %.2g or more, and so may the others be. Lower "
                  "\"tolerance\".",
                  miss);
    else if (floquet->trivial >= 0)
        brio_announce(problem, "the multiplier that must be 1 is off by %.1e", miss);
}

static brio_result set_results(const Orbit *orbit, const Floquet *floquet, const GArray *chosen)
{
    brio_discrete *problem = floquet->system->problem;
    for (int c = 0; c < (int)chosen->len; c++) {
        const Complex value = floquet->values[g_array_index(chosen, int, c)];
        const bool is_real = fabs(cimag(value)) <= 10 * floquet->tolerance * cabs(value);
        g_autofree char *name = g_strdup_printf("%smultiplier_%d", orbit->prefix, c + 1);
        g_autofree char *angle = g_strconcat(name, "_angle", NULL);
        BRIO_TRY(problem->add_result(problem, name, cabs(value)));
        BRIO_TRY(problem->add_result(problem, angle, atan2(is_real ? 0 : fabs(cimag(value)), creal(value))));
    }
    comment(orbit, floquet, (int)chosen->len);
    return BRIO_SUCCESS;
}

brio_result branch_find_multipliers(Branch *branch)
{
    const Orbit *orbit = branch->orbit;
    Collocation *system = &branch->system;
    for (int round = 0; orbit->multiplier_count > 0; round++) {
        g_auto(Floquet) floquet = {.system = system,
                                   .cycle = branch->present,
                                   .tolerance = CLAMP(orbit->tolerance, 1e-8, 1e-5),
                                   .change = cycle_like(branch->present)};
        BRIO_TRY(find(orbit, &floquet));
        g_autoptr(GArray) chosen = choose(&floquet, orbit->multiplier_count);
        g_autofree double *errors = g_new0(double, cycle_count(branch->present) + 1);
        double worst = 0;
        BRIO_TRY(find_errors(&floquet, chosen, orbit->tolerance, errors, &worst));
        if (worst > 1 && round == MOST_ROUNDS)
            brio_warn(orbit->context, "multipliers",
                      "the multipliers' modes are too fast to resolve, so they may miss the tolerance.");
        if (worst <= 1 || round == MOST_ROUNDS || !floquet.is_complete)
            return set_results(orbit, &floquet, chosen);
        BRIO_TRY(collocation_split(system, &branch->present, errors));
        BRIO_TRY(collocation_correct(system, branch->present, NULL, orbit->tolerance, &(int){0}));
    }
    return BRIO_SUCCESS;
}
