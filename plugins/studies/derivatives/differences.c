/* Central differences over ever shorter steps, extrapolated to the step 0 as in Ridders' method. */
#include "derivatives/differences.h"

#include <math.h>

/* Steps are shares of the parameters' scales. */
static const double FIRST_STEP = 4e-3;
static const double AUDIT_STEP = 5e-5;
static const double SHORTENING = 4;
enum { MOST_LEVELS = 20 };

/* A slope is found at this relative error; and is near enough for rounding to be the rest at this one. */
static const double ACCURACY = 1e-8;
static const double ROUGH_ACCURACY = 1e-2;

/* A slope below this share of the function's size is judged as if it were that large. */
static const double SLIGHT_SLOPE = 1e-3;

/* Slopes agree within this share of their size, or so many times the error of the difference. */
static const double AGREEMENT = 2e-7;
static const double SAFETY = 10;

typedef struct {
    Complex slope;
    double error;
} Estimate;

static double size_of(const Function *function, Complex slope)
{
    return fmax(cabs(slope), SLIGHT_SLOPE * function->size);
}

/* Moves on from the present parameters. */
static brio_result evaluate_at(const Function *function, const double *direction, double step, Complex *value)
{
    BRIO_TRY(inputs_move(function->problem, function->inputs, step, direction));
    return function->evaluate(function->data, value);
}

/* NaN if the problem makes no sense on one side, as where a mesh is inverted or a solve fails. */
static brio_result difference(const Function *function, const double *direction, double step, Complex *slope)
{
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(function->problem);
    Complex ahead = NAN;
    Complex behind = NAN;
    brio_result result = evaluate_at(function, direction, step, &ahead);
    if (result == BRIO_SUCCESS)
        result = evaluate_at(function, direction, -2 * step, &behind);
    *slope = result == BRIO_SUCCESS ? (ahead - behind) / (2 * step) : NAN;
    return result == BRIO_SOLVE_FAILED || result == BRIO_BAD_INPUT ? BRIO_SUCCESS : result;
}

/* With D(h) the difference, E(h) = (16 D(h) - D(4 h)) / 15 is of fourth order, and E(h) - E(4 h) bounds its
 * error. That falls with h until rounding takes over. The error is infinite if no step gives a slope. */
static brio_result extrapolate(const Function *function, const double *direction, Estimate *best)
{
    *best = (Estimate){NAN, INFINITY};
    Complex longer = NAN;
    Complex earlier = NAN;
    for (int level = 0; level < MOST_LEVELS; level++) {
        Complex plain = NAN;
        BRIO_TRY(function->problem->go_on(function->problem));
        BRIO_TRY(difference(function, direction, FIRST_STEP / pow(SHORTENING, level), &plain));
        const Complex better = plain + (plain - longer) / (SHORTENING * SHORTENING - 1);
        const double error = cabs(better - earlier);
        if (error > best->error && best->error < ROUGH_ACCURACY * size_of(function, best->slope))
            break;
        if (error < best->error && (plain != 0 || level <= 2))
            *best = (Estimate){better, error};
        if (best->error <= ACCURACY * size_of(function, best->slope))
            break;
        longer = plain;
        earlier = better;
    }
    return BRIO_SUCCESS;
}

brio_result slope_by_differences(const Function *function, int parameter, Complex *slope)
{
    const char *name = function->inputs->parameters[parameter];
    g_autofree double *direction = g_new0(double, function->inputs->parameter_count);
    direction[parameter] = parameter_scale(function->problem, name);
    Estimate estimate;
    BRIO_TRY(extrapolate(function, direction, &estimate));
    if (!isfinite(estimate.error))
        return brio_solve_failed(function->problem, "it has no value on one side of the present %s. %s", name,
                                 function->problem->message(function->problem));
    *slope = estimate.slope / direction[parameter];
    return BRIO_SUCCESS;
}

/* Along a random combination of the parameters from `first` to before `end`; and then in each half. */
static brio_result audit_range(const Function *function, const Complex *random, int first, int end,
                               double *slopes)
{
    g_autofree double *direction = g_new0(double, function->inputs->parameter_count);
    double claimed = 0;
    double size = 0;
    for (int i = first; i < end; i++) {
        direction[i] = (creal(random[i]) + copysign(0.5, creal(random[i]))) *
                       parameter_scale(function->problem, function->inputs->parameters[i]);
        claimed += slopes[i] * direction[i];
        size = hypot(size, slopes[i] * direction[i]);
    }
    if (!isfinite(claimed))
        return BRIO_SUCCESS; /* the caller says so */
    size = size_of(function, size);
    Estimate estimate = {0};
    BRIO_TRY(difference(function, direction, AUDIT_STEP, &estimate.slope));
    if (cabs(estimate.slope - claimed) <= AGREEMENT * size)
        return BRIO_SUCCESS;
    BRIO_TRY(extrapolate(function, direction, &estimate));
    const bool is_known = isfinite(estimate.error);
    if (is_known && cabs(estimate.slope - claimed) <= AGREEMENT * size + SAFETY * estimate.error)
        return BRIO_SUCCESS;
    if (end - first > 1) {
        BRIO_TRY(audit_range(function, random, first, (first + end) / 2, slopes));
        return audit_range(function, random, (first + end) / 2, end, slopes);
    }
    if (is_known)
        slopes[first] = creal(estimate.slope) / direction[first];
    return BRIO_SUCCESS;
}

brio_result audit_slopes(const Function *function, double *slopes)
{
    const int count = function->inputs->parameter_count;
    g_autofree Complex *random = vector_random(count, 1);
    return count > 0 ? audit_range(function, random, 0, count, slopes) : BRIO_SUCCESS;
}
