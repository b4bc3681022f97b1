/* Central differences, with a step that suits the parameter even if its value says nothing of its scale. */
#include "differences.h"

#include "pencils/vector.h"

#include <math.h>
#include <string.h>

/* As fractions of a parameter, or of 1 if it is 0. */
static const double FIRST_STEP = 1e-4;
static const double CHECK_STEP = 1e-5;
/* A slope with this relative error is good enough. Until then the step changes by the factor below. */
static const double ACCURACY = 1e-6;
static const double STEP_FACTOR = 100;
enum { MOST_TRIES = 5 };

/* An increment, since the parameter may follow others that have changed. */
static brio_result add_to_parameter(brio_discrete *problem, const char *name, double change)
{
    double value = 0;
    BRIO_TRY(problem->value(problem, name, &value));
    return problem->set_parameter(problem, name, value + change);
}

/* Where the parameters make no sense, as with a cell turned inside out, the numbers are NaN. */
static brio_result measure_after(const Probe *probe, brio_result change, double *values)
{
    if (change == BRIO_SUCCESS && probe->measure(probe->data, values) == BRIO_SUCCESS)
        return BRIO_SUCCESS;
    for (int i = 0; i < probe->count; i++)
        values[i] = NAN;
    return change == BRIO_STOPPED ? change : BRIO_SUCCESS;
}

static brio_result measure_at(const Probe *probe, const char *name, double change, double *values)
{
    BRIO_TRY(probe->enter(probe->data));
    return measure_after(probe, add_to_parameter(probe->problem, name, change), values);
}

/* With D(h) = (f(h) - f(-h)) / 2h, the slope is D(h) + (D(h) - D(2h)) / 3, and that last term bounds its
 * error. It replaces the slopes that are worse, and stores the factor for the next step, or 1 for none. */
static brio_result try_step(const Probe *probe, const char *name, double step, double *slopes, double *errors,
                            double *factor)
{
    static const double multiples[] = {1, -1, 2, -2};
    const size_t count = probe->count;
    g_autofree double *f = g_new(double, 4 * count);
    for (size_t m = 0; m < G_N_ELEMENTS(multiples); m++)
        BRIO_TRY(measure_at(probe, name, multiples[m] * step, f + m * count));
    *factor = 1;
    for (size_t i = 0; i < count; i++) {
        const double near = (f[i] - f[count + i]) / (2 * step);
        const double correction = (near - (f[2 * count + i] - f[3 * count + i]) / (4 * step)) / 3;
        const double rounding = probe->noise[i] / step;
        if (fabs(correction) + rounding < errors[i]) {
            slopes[i] = near + correction;
            errors[i] = fabs(correction) + rounding;
        }
        if (errors[i] <= ACCURACY * fabs(slopes[i]) || (near == 0 && correction == 0))
            continue;
        *factor = fabs(correction) <= rounding && *factor >= 1 ? STEP_FACTOR : 1 / STEP_FACTOR;
    }
    return BRIO_SUCCESS;
}

static brio_result has_effect(const Probe *probe, const char *name, double step, bool *has)
{
    g_autofree double *f = g_new(double, 2 * (size_t)probe->count);
    BRIO_TRY(measure_at(probe, name, step, f));
    BRIO_TRY(measure_at(probe, name, -step, f + probe->count));
    *has = false;
    for (int i = 0; i < probe->count; i++)
        *has |= f[i] != f[probe->count + i];
    return BRIO_SUCCESS;
}

brio_result probe_slopes(const Probe *probe, const char *name, double *slopes, double *errors)
{
    double value = 0;
    BRIO_TRY(probe->enter(probe->data));
    BRIO_TRY(probe->problem->value(probe->problem, name, &value));
    double step = FIRST_STEP * (value != 0 ? fabs(value) : 1);
    bool matters = false;
    BRIO_TRY(has_effect(probe, name, step, &matters));
    if (!matters && fabs(value) < ACCURACY) { /* it may be lost in a sum */
        step = FIRST_STEP;
        BRIO_TRY(has_effect(probe, name, step, &matters));
    }
    for (int i = 0; i < probe->count; i++) {
        slopes[i] = 0;
        errors[i] = matters ? INFINITY : probe->noise[i] / step;
    }
    double factor = matters ? 0 : 1;
    for (int tries = 0; tries < MOST_TRIES && factor != 1; tries++) {
        const double last = factor;
        BRIO_TRY(try_step(probe, name, step, slopes, errors, &factor));
        if (last != 0 && factor != last)
            break;
        step *= factor;
    }
    return probe->enter(probe->data);
}

brio_result nudge_parameters(brio_discrete *problem, int name_count, const char *const *names, double sign,
                             double *changes)
{
    g_autofree Complex *random = vector_random(name_count, 1);
    g_autofree double *steps = g_new(double, name_count + 1);
    for (int j = 0; j < name_count; j++) {
        double value = 0;
        BRIO_TRY(problem->value(problem, names[j], &value));
        steps[j] = sign * CHECK_STEP * (1 + creal(random[j])) * (value != 0 ? fabs(value) : 1);
    }
    if (changes)
        memcpy(changes, steps, name_count * sizeof(double));
    for (int j = 0; j < name_count; j++)
        BRIO_TRY(add_to_parameter(problem, names[j], steps[j]));
    return BRIO_SUCCESS;
}

brio_result probe_check(const Probe *probe, int name_count, const char *const *names, const double *slopes,
                        bool *agrees)
{
    g_autofree double *changes = g_new0(double, name_count + 1);
    g_autofree double *f = g_new(double, 2 * (size_t)probe->count);
    for (int side = 0; side < 2; side++) {
        BRIO_TRY(probe->enter(probe->data));
        const brio_result nudged =
            nudge_parameters(probe->problem, name_count, names, side ? 1 : -1, changes);
        BRIO_TRY(measure_after(probe, nudged, side ? f + probe->count : f));
    }
    *agrees = true;
    for (int i = 0; i < probe->count; i++) {
        double mismatch = (f[probe->count + i] - f[i]) / 2;
        double size = 0;
        for (int j = 0; j < name_count; j++) {
            mismatch -= slopes[i * name_count + j] * changes[j];
            size += fabs(slopes[i * name_count + j] * changes[j]);
        }
        *agrees &= fabs(mismatch) <= ACCURACY * size + probe->noise[i];
    }
    return BRIO_SUCCESS;
}
