/* Solving for one design after another, and keeping the best. */
#include "optimise.h"

#include <math.h>

/* The share of a function's size that is the noise of its solve. */
static const double NOISE = 1e-11;

/* The share of the way to the constraints at which the objective is probed, if they are further than that. */
static const double PROBE = 0.3;
/* Constraints are far away at so many times the size of the first values. */
static const double FAR = 10;

void trial_free(Trial *trial)
{
    g_free(trial->x);
    g_free(trial->values);
    g_free(trial->gradients);
    g_free(trial);
}

Trial *trial_copy(const Search *search, const Trial *trial)
{
    Trial *copy = g_memdup2(trial, sizeof *trial);
    copy->x = g_memdup2(trial->x, search->count * sizeof(double));
    copy->values = g_memdup2(trial->values, search->study->count * sizeof(long double));
    copy->gradients = g_memdup2(trial->gradients, search->study->count * search->count * sizeof(double));
    return copy;
}

void search_clear(Search *search)
{
    g_clear_pointer(&search->design, design_free);
    g_clear_pointer(&search->best, trial_free);
    g_free(search->low);
    g_free(search->high);
    g_free(search->failure);
}

static double noise_of(long double value)
{
    return NOISE * (1 + fabs((double)value));
}

/* Near an optimum a value changes by the square of the step, and is lost in noise long before the gradient
 * is. The trapezoidal rule from the best design then gives the change, where the noise allows that. */
static long double smooth(const Search *search, const Trial *trial, int k)
{
    const Trial *best = search->best;
    long double expected = best->values[k];
    for (int64_t j = 0; j < search->count; j++)
        expected += (trial->x[j] - best->x[j]) *
                    (gradient_of(search, trial, k)[j] + gradient_of(search, best, k)[j]) / 2;
    return fabsl(expected - trial->values[k]) < noise_of(expected) ? expected : trial->values[k];
}

static brio_result fill_function(const Search *search, int k, const Derivatives *found, Trial *trial)
{
    Optimise *study = search->study;
    double *gradient = trial->gradients + k * search->count;
    BRIO_TRY(design_gradient(search->design, found, gradient));
    const double norm = sqrt(array_dot(search->count, gradient, gradient));
    if (!isfinite(norm))
        return brio_solve_failed(search->problem, "the gradient of %s is not finite.", study->formulas[k]);
    if (study->norms[k] == 0) {
        const double size = found->value != 0 ? fabs(found->value) : 1;
        study->norms[k] = norm > NOISE * fabs(found->value) ? norm : size;
    }
    if (k == 0 && study->first_size == 0)
        study->first_size = fmax(fabs(found->value) / study->norms[0], 1);
    const double factor = (k == 0 ? study->sense : 1) / study->norms[k];
    for (int64_t j = 0; j < search->count; j++)
        gradient[j] *= factor;
    trial->values[k] = factor * (found->value + found->correction);
    if (search->best && k == 0)
        trial->values[k] = smooth(search, trial, k);
    return BRIO_SUCCESS;
}

/* How far a block must change to mend the broken constraints by itself. */
static double reach_of_constraints(const Search *search, int block, const Derivatives *found)
{
    double reach = 0;
    for (int k = 1; k < search->study->count; k++)
        if (found[k].value > 0 || (search->study->is_equality[k] && found[k].value != 0))
            reach = fmax(reach, design_reach(search->design, block, &found[k]));
    return reach;
}

/* A scale is the size of the first values. If they are 0, it is what the constraints ask for, or else the
 * objective. All are stretched if the constraints are far away by every one of them. */
static void choose_scales(const Search *search, const Derivatives *found)
{
    Range *ranges = search->study->ranges;
    double stretch = INFINITY;
    for (int i = 0; i < search->design->block_count; i++) {
        const double reach = reach_of_constraints(search, i, found);
        const double choices[] = {design_size(search->design, i), reach,
                                  design_reach(search->design, i, found), 1};
        for (int c = 0; ranges[i].scale == 0; c++)
            ranges[i].scale = choices[c];
        if (reach > 0)
            stretch = fmin(stretch, reach / ranges[i].scale);
    }
    for (int i = 0; i < search->design->block_count && isfinite(stretch) && stretch > FAR; i++)
        ranges[i].scale *= stretch;
}

static brio_result fill(const Search *search, Derivatives *found, Trial *trial)
{
    Optimise *study = search->study;
    BRIO_TRY(differentiate(search->problem, &study->inputs, study->count, study->formulas, found));
    bool lacks_scale = false;
    for (int i = 0; i < search->design->block_count; i++)
        lacks_scale |= study->ranges[i].scale == 0;
    if (lacks_scale)
        choose_scales(search, found);
    design_bounds(search->design, search->low, search->high);
    for (int k = 0; k < study->count; k++)
        BRIO_TRY(fill_function(search, k, &found[k], trial));
    trial->objective = found[0].value;
    trial_judge(search, trial, NULL);
    return BRIO_SUCCESS;
}

/* The trial of the present state, whose variables are x. */
static brio_result measure(const Search *search, const double *x, Trial **made)
{
    const int count = search->study->count;
    g_autoptr(Trial) trial = g_new0(Trial, 1);
    trial->x = g_memdup2(x, search->count * sizeof(double));
    trial->values = g_new0(long double, count);
    trial->gradients = g_new0(double, count * search->count);
    g_autofree Derivatives *found = g_new(Derivatives, count);
    for (int k = 0; k < count; k++)
        found[k] = derivatives_new(search->problem, &search->study->inputs);
    const brio_result result = fill(search, found, trial);
    for (int k = 0; k < count; k++)
        derivatives_clear(&found[k]);
    if (result == BRIO_SUCCESS)
        *made = g_steal_pointer(&trial);
    return result;
}

/* By an exact penalty function; and where that cannot tell them apart, by their errors. */
static bool is_better(const Search *search, const Trial *trial)
{
    const Trial *best = search->best;
    const double penalty = 1 + 2 * fmax(trial->multiplier, best->multiplier);
    const long double gain =
        best->values[0] - trial->values[0] + penalty * (best->violation - trial->violation);
    if (fabsl(gain) <= noise_of(best->values[0]))
        return trial->error < best->error;
    return gain > 0;
}

static brio_result accept(const Search *search, const Trial *best)
{
    Optimise *study = search->study;
    g_array_append_vals(study->history, (double[]){study->steps, best->objective}, 1);
    brio_show_progress(search->problem, "step %.0f: %s = %.10g, with %.1e of the first gradient left",
                       study->steps, study->formulas[0], best->objective, best->error);
    return search->problem->accept(search->problem, false);
}

static brio_result solve(const Search *search, const double *x, Trial **trial)
{
    BRIO_TRY(design_apply(search->design, x));
    BRIO_TRY(solve_for_inputs(search->problem, &search->study->inputs));
    return measure(search, x, trial);
}

/* Going back must not undo the count of the steps. */
static brio_result reject(const Search *search)
{
    const double steps = search->study->steps;
    BRIO_TRY(search->problem->reject(search->problem));
    search->study->steps = steps;
    return BRIO_SUCCESS;
}

/* The input has been sound at the first design, so a refusal now is of this one, as of an inverted mesh. */
brio_result search_try(Search *search, const double *x, Trial **trial)
{
    brio_discrete *problem = search->problem;
    BRIO_TRY(problem->go_on(problem));
    search->study->steps++;
    *trial = NULL;
    const brio_result result = solve(search, x, trial);
    if (result == BRIO_SOLVE_FAILED || result == BRIO_BAD_INPUT) {
        g_free(search->failure);
        search->failure = g_strdup(problem->message(problem));
        return reject(search);
    }
    BRIO_TRY(result);
    if (search->best && !is_better(search, *trial))
        return reject(search);
    g_clear_pointer(&search->best, trial_free);
    search->best = trial_copy(search, *trial);
    return accept(search, search->best);
}

/* From a first design that is outside the bounds, to the nearest that is within them. */
static brio_result enter_bounds(Search *search, const double *inside)
{
    g_clear_pointer(&search->best, trial_free);
    g_autoptr(Trial) trial = NULL;
    BRIO_TRY(search_try(search, inside, &trial));
    if (!trial)
        return brio_solve_failed(
            search->problem,
            "the first design is outside the bounds, and the nearest within them fails: %s "
            "Begin within the bounds.",
            search->failure);
    return BRIO_SUCCESS;
}

/* The first gradient may be 0, or nearly, as when an effort starts from nothing. If the constraints lead away
 * from there, the gradient a little way towards them takes its place where it is far larger. */
static brio_result scale_by_constraints(Search *search)
{
    Optimise *study = search->study;
    g_autoptr(Trial) first = g_steal_pointer(&search->best);
    g_autofree double *x = g_new0(double, search->count);
    for (int64_t j = 0; j < search->count; j++) {
        for (int k = 1; k < study->count; k++)
            if (study->is_equality[k] || first->values[k] > 0)
                x[j] -= PROBE * (double)first->values[k] * gradient_of(search, first, k)[j];
        x[j] = CLAMP(x[j], search->low[j], search->high[j]);
    }
    const double first_norm =
        study->norms[0] * sqrt(array_dot(search->count, first->gradients, first->gradients));
    study->norms[0] = 0;
    g_autoptr(Trial) probe = NULL;
    const brio_result result = solve(search, x, &probe);
    if (result != BRIO_SOLVE_FAILED && result != BRIO_BAD_INPUT)
        BRIO_TRY(result);
    if (study->norms[0] < FAR * first_norm)
        study->norms[0] = 0;
    study->first_size = 0;
    BRIO_TRY(reject(search));
    return measure(search, first->x, &search->best);
}

brio_result search_begin(Search *search, bool is_new)
{
    BRIO_TRY(design_new(search->problem, &search->study->inputs, search->study->ranges, &search->design));
    search->count = search->design->count;
    search->low = g_new(double, search->count);
    search->high = g_new(double, search->count);
    g_autofree double *x = g_new0(double, search->count);
    const bool is_first = search->study->norms[0] == 0;
    BRIO_TRY(measure(search, x, &search->best));
    if (is_first && search->best->violation > PROBE)
        BRIO_TRY(scale_by_constraints(search));
    bool is_outside = false;
    for (int64_t j = 0; j < search->count; j++) {
        x[j] = CLAMP(0, search->low[j], search->high[j]);
        is_outside |= x[j] != 0;
    }
    if (is_outside)
        return enter_bounds(search, x);
    return is_new && search->best ? accept(search, search->best) : BRIO_SUCCESS;
}
