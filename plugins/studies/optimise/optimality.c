/* How nearly a design meets the conditions of Karush, Kuhn and Tucker.
 *
 * The multipliers m are those that make |P (g_0 + sum m_k g_k)|^2 + sum (m_k f_k)^2 least. P cuts a step down
 * the gradient short at the bounds. The second sum is over the inequalities, whose m_k are at least 0. */
#include "optimise.h"

#include <math.h>
#include <string.h>

enum { MOST_SWEEPS = 3000, MOST_STALLS = 20 };
/* A bound holds a variable that is pushed towards it from so near. */
static const double NEAR_BOUND = 1e-6;
/* A sweep has stalled if it leaves more than this share. */
static const double STALL = 1 - 1e-4;

static double project(const Search *search, const Trial *trial, int64_t j, double slope)
{
    return CLAMP(slope, trial->x[j] - search->high[j], trial->x[j] - search->low[j]);
}

double lagrangian_gradient(const Search *search, const Trial *trial, const double *multipliers,
                           double *gradient)
{
    double square = 0;
    for (int64_t j = 0; j < search->count; j++) {
        gradient[j] = trial->gradients[j];
        for (int k = 1; k < search->study->count; k++)
            gradient[j] += multipliers[k] * gradient_of(search, trial, k)[j];
        square += pow(project(search, trial, j, gradient[j]), 2);
    }
    return sqrt(square);
}

/* By how much an inequality holds. */
static double slack_of(const Search *search, const Trial *trial, int k)
{
    return search->study->is_equality[k] ? 0 : fmax(-(double)trial->values[k], 0);
}

/* A step of Newton's method in one multiplier, over the variables that no bound holds. */
static void improve(const Search *search, const Trial *trial, int k, double *multipliers, double *gradient)
{
    const double *normal = gradient_of(search, trial, k);
    double curvature = pow(slack_of(search, trial, k), 2);
    double slope = multipliers[k] * curvature;
    for (int64_t j = 0; j < search->count; j++)
        if (fabs(project(search, trial, j, gradient[j])) >= fmin(fabs(gradient[j]), NEAR_BOUND)) {
            slope += normal[j] * gradient[j];
            curvature += normal[j] * normal[j];
        }
    double change = curvature > 0 ? -slope / curvature : 0;
    if (!search->study->is_equality[k])
        change = fmax(change, -multipliers[k]);
    multipliers[k] += change;
    for (int64_t j = 0; j < search->count; j++)
        gradient[j] += change * normal[j];
}

static double find_multipliers(const Search *search, const Trial *trial, double *multipliers)
{
    const int count = search->study->count;
    g_autofree double *gradient = g_new(double, search->count);
    g_autofree double *tried = g_new0(double, count);
    double least = INFINITY;
    for (int sweep = 0, stalls = 0; sweep < MOST_SWEEPS && stalls < MOST_STALLS; sweep++) {
        double error = lagrangian_gradient(search, trial, tried, gradient);
        for (int k = 1; k < count; k++)
            error = hypot(error, tried[k] * slack_of(search, trial, k));
        stalls += !(error < STALL * least);
        if (error < least)
            memcpy(multipliers, tried, count * sizeof(double));
        least = fmin(least, error);
        for (int k = 1; k < count; k++)
            improve(search, trial, k, tried, gradient);
    }
    return least;
}

void trial_judge(const Search *search, Trial *trial, double *wanted)
{
    const int count = search->study->count;
    g_autofree double *multipliers = g_new0(double, count);
    trial->violation = 0;
    for (int k = 1; k < count; k++)
        if (search->study->is_equality[k] || trial->values[k] > 0)
            trial->violation = hypot(trial->violation, (double)trial->values[k]);
    const double left = find_multipliers(search, trial, multipliers);
    trial->multiplier = sqrt(array_dot(count, multipliers, multipliers));
    /* Constraints may balance a gradient that is far larger than the first. */
    const double balanced =
        fmin(trial->multiplier, sqrt(array_dot(search->count, trial->gradients, trial->gradients)));
    trial->error = fmax(left / fmax(balanced, 1), trial->violation);
    if (wanted)
        memcpy(wanted, multipliers, count * sizeof(double));
}
