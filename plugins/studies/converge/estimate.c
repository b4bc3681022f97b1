/* Richardson's extrapolation, and what to say where it does not apply.
 *
 * If the error goes as h^p, the changes d_k = q_k - q_(k-1) shrink by the ratio r = d_(k-1) / d_k = 2^p, and
 * those still to come add up to d_k / (r - 1). */
#include "estimate.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* The error is this multiple of the changes to come; or if the order is in doubt, the next. */
static const double SAFETY = 1.25;
static const double CAUTION = 2;
/* Of changes that do not shrink, this many more are allowed for. */
static const double DIVERGENCE = 10;

/* An order outside this range is taken for an accident. */
static const double LEAST_ORDER = 0.25;
static const double MOST_ORDER = 8.5;
static const double MOST_EXCESS = 0.75;
/* Two orders agree if they differ by less than this, or by less than this fraction. */
static const double ORDER_SLACK = 0.25;

/* The last three changes, newest first. Those that are not known are NaN. */
typedef struct {
    double value;
    double change[3];
    bool is_whole;
} Tail;

static Tail find_tail(int count, const double *values)
{
    Tail tail = {values[count - 1], {NAN, NAN, NAN}, values[count - 1] == round(values[count - 1])};
    for (int k = 0; k < 3 && k + 2 <= count && isfinite(values[count - k - 2]); k++) {
        tail.change[k] = values[count - k - 1] - values[count - k - 2];
        tail.is_whole &= tail.change[k] == round(tail.change[k]) && fabs(tail.value) < 1 / sqrt(DBL_EPSILON);
    }
    return tail;
}

static bool is_plausible(double ratio)
{
    return ratio > exp2(LEAST_ORDER) && ratio < exp2(MOST_ORDER);
}

/* The last ratio is plausible, but the one before it is another. The last change may be small by chance, so
 * that which the earlier ratio foretells counts too. */
static double cautious_error(const double *change)
{
    const double ratio = change[1] / change[0];
    const double earlier = change[2] / change[1];
    if (!is_plausible(earlier))
        return fabs(change[0]) * fmax(1, CAUTION / (ratio - 1));
    return CAUTION * fmax(fabs(change[0]), fabs(change[1]) / earlier) / (fmin(ratio, earlier) - 1);
}

/* An order that nothing confirms is doubted if it is well above the best. The square of an error, which falls
 * to 0, may have such an order. */
static Estimate extrapolate(const Tail *tail, int best_order)
{
    const double *change = tail->change;
    const double order = log2(change[1] / change[0]);
    const double rest = change[0] / (change[1] / change[0] - 1);
    const double drift = fabs(log2(change[2] / change[1]) - order);
    const bool vanishes = fabs(tail->value) < fabs(change[0]);
    if (isnan(change[2]) && order > best_order + MOST_EXCESS && !vanishes)
        return (Estimate){UNSTEADY, order, CAUTION * fabs(change[0]) / (exp2(best_order) - 1),
                          tail->value + rest};
    if (isnan(change[2]) || drift < ORDER_SLACK * fmax(1, order))
        return (Estimate){CONVERGING, order, SAFETY * fabs(rest), tail->value + rest};
    return (Estimate){UNSTEADY, order, cautious_error(change), tail->value + rest};
}

/* Where the last ratio is no order's. A last change that is small by chance is replaced by that of a method
 * of second order. */
static Estimate bound(const Tail *tail)
{
    const double last = fabs(tail->change[0]);
    const double before = fabs(tail->change[1]);
    const double order = last > 0 && before > 0 ? log2(before / last) : NAN;
    if (before <= exp2(LEAST_ORDER) * last)
        return (Estimate){DIVERGING, order, DIVERGENCE * fmax(last, before), tail->value};
    const bool turns = tail->change[0] * tail->change[1] < 0;
    return (Estimate){turns ? OSCILLATING : UNSTEADY, order, fmax(last, before / 4), tail->value};
}

Estimate estimate_error(int count, const double *values, double noise, int best_order)
{
    const Tail tail = find_tail(count, values);
    if (!isfinite(tail.change[0]))
        return (Estimate){MISSING, NAN, NAN, NAN};
    const double last = fabs(tail.change[0]);
    const double largest = fmax(last, fabs(tail.change[1]));
    if (tail.is_whole && noise < 1)
        return (Estimate){largest > 0 ? RECOUNTED : SETTLED, NAN, largest, tail.value};

    const double rounding = 1000 * DBL_EPSILON * fabs(tail.value);
    const bool has_order = last > rounding && is_plausible(tail.change[1] / tail.change[0]);
    if (has_order) {
        const Estimate estimate = extrapolate(&tail, best_order);
        const bool is_clear = estimate.verdict == CONVERGING && estimate.order > 1 - ORDER_SLACK;
        if (last > noise || (is_clear && fabs(tail.value) > noise))
            return estimate;
    }
    if (last <= fmax(noise, rounding)) {
        const double error = largest <= fmax(noise, rounding) ? largest : last;
        return (Estimate){SETTLED, NAN, fmax(error, DBL_EPSILON * fabs(tail.value)), tail.value};
    }
    return isnan(tail.change[1]) ? (Estimate){UNCHECKED, NAN, SAFETY * last, NAN} : bound(&tail);
}
