/* The checks of a time stepper. */
#include "verify/checks.h"

#include <brio/time-stepper.h>

#include <string.h>

enum { FORMULA_COUNT = BRIO_SECOND_DERIVATIVE + 1, STABILITY_STEPS = 2000 };

static const char *const formula_names[] = {"BRIO_STEP_ERROR", "BRIO_FIRST_DERIVATIVE",
                                            "BRIO_SECOND_DERIVATIVE"};

typedef struct {
    int order;
    double steps[BRIO_MAX_PAST + 1];
    int past_counts[FORMULA_COUNT];
    brio_weights weights[FORMULA_COUNT];
} Stepper;

/* The steps are about 0.1, and differ by up to the fraction `unevenness`. */
static bool weigh(TestCase *test, double unevenness, Stepper *stepper)
{
    const brio_time_stepper *functions = test->functions;
    const BrioInstance *instance = test_start(test);
    *stepper = (Stepper){.order = functions->order};
    for (int k = 0; k <= BRIO_MAX_PAST; k++)
        stepper->steps[k] = 0.1 * (1 + unevenness * test_random(test, -1, 1));
    for (int formula = 0; instance && formula < FORMULA_COUNT; formula++) {
        stepper->past_counts[formula] = functions->past_count(instance->self, (brio_step_formula)formula);
        functions->weights(instance->self, (brio_step_formula)formula, stepper->steps,
                           &stepper->weights[formula]);
    }
    return instance != NULL;
}

static bool has_weights(TestCase *test)
{
    Stepper stepper;
    if (!weigh(test, 0.4, &stepper))
        return false;
    if (stepper.order < 1)
        return test_fail(test, "Its order is %d.", stepper.order);
    for (int formula = 0; formula < FORMULA_COUNT; formula++) {
        const int count = stepper.past_counts[formula];
        const double *weights = stepper.weights[formula].value;
        if (count < 1 || count > BRIO_MAX_PAST)
            return test_fail(test, "past_count is %d for %s.", count, formula_names[formula]);
        if (weights[0] == 0)
            return test_fail(test, "%s gives the new value no weight.", formula_names[formula]);
        for (int k = 0; k <= BRIO_MAX_PAST; k++)
            if (!isfinite(weights[k]) || (k > count && weights[k] != 0))
                return test_fail(test, "%s has value[%d] = %g, and a past_count of %d.",
                                 formula_names[formula], k, weights[k], count);
    }
    return true;
}

/* The derivative of some order of t^power. */
static double differentiate(int power, int order, double t)
{
    double factor = 1;
    for (int i = 0; i < order; i++)
        factor *= power - i;
    return factor * pow(t, MAX(power - order, 0));
}

/* What a formula gives for u = t^power at t = 0, and whether that is `exact` but for rounding. */
static bool gives(const Stepper *stepper, int formula, int power, double exact, double *sum)
{
    const brio_weights *weights = &stepper->weights[formula];
    const double rate = weights->rate * differentiate(power, 1, -stepper->steps[0]);
    const double acceleration = weights->acceleration * differentiate(power, 2, -stepper->steps[0]);
    double size = fabs(rate) + fabs(acceleration);
    double t = 0;
    *sum = rate + acceleration;
    for (int k = 0; k <= BRIO_MAX_PAST; k++) {
        *sum += weights->value[k] * pow(t, power);
        size += fabs(weights->value[k] * pow(t, power));
        t -= stepper->steps[k];
    }
    return fabs(*sum - exact) <= 1e-10 * size;
}

/* Each formula's number is the order of its derivative; the error of a step should be zero. */
static bool is_exact(TestCase *test, const Stepper *stepper, int formula, int highest_power)
{
    for (int power = 0; power <= highest_power; power++) {
        const double exact = formula == BRIO_STEP_ERROR ? 0 : differentiate(power, formula, 0);
        double found = 0;
        if (!gives(stepper, formula, power, exact, &found))
            return test_fail(test, "For u = t^%d at t = 0, %s gives %.9g, not %g.", power,
                             formula_names[formula], found, exact);
    }
    return true;
}

static bool has_its_order(TestCase *test)
{
    Stepper stepper;
    return weigh(test, 0, &stepper) && is_exact(test, &stepper, BRIO_FIRST_DERIVATIVE, stepper.order) &&
           is_exact(test, &stepper, BRIO_SECOND_DERIVATIVE, MAX(stepper.order, 2));
}

static bool keeps_its_order(TestCase *test)
{
    Stepper stepper;
    return weigh(test, 0.4, &stepper) && is_exact(test, &stepper, BRIO_FIRST_DERIVATIVE, stepper.order) &&
           is_exact(test, &stepper, BRIO_SECOND_DERIVATIVE, stepper.order);
}

static bool estimates_its_error(TestCase *test)
{
    Stepper stepper;
    double found = 0;
    return weigh(test, 0.4, &stepper) && is_exact(test, &stepper, BRIO_STEP_ERROR, stepper.order) &&
           (!gives(&stepper, BRIO_STEP_ERROR, stepper.order + 1, 0, &found) ||
            test_fail(test, "It sees no error for u = t^%d.", stepper.order + 1));
}

static double combine(const brio_weights *weights, const brio_weights *history)
{
    double sum = weights->rate * history->rate + weights->acceleration * history->acceleration;
    for (int k = 0; k <= BRIO_MAX_PAST; k++)
        sum += weights->value[k] * history->value[k];
    return sum;
}

/* Solves "this derivative is zero" from a random history, and returns the last value. */
static double take_steps(TestCase *test, const Stepper *stepper, int formula)
{
    const brio_weights *weights = stepper->weights;
    brio_weights history = {.rate = test_random(test, -1, 1), .acceleration = test_random(test, -1, 1)};
    for (int k = 0; k <= BRIO_MAX_PAST; k++)
        history.value[k] = test_random(test, -1, 1);
    for (int step = 0; step < STABILITY_STEPS; step++) {
        memmove(history.value + 1, history.value, BRIO_MAX_PAST * sizeof(double));
        history.value[0] = 0;
        history.value[0] = -combine(&weights[formula], &history) / weights[formula].value[0];
        const double rate = combine(&weights[BRIO_FIRST_DERIVATIVE], &history);
        history.acceleration = combine(&weights[BRIO_SECOND_DERIVATIVE], &history);
        history.rate = rate;
    }
    return history.value[0];
}

/* Growth like a power of the time is allowed, and stays far below the limit. */
static bool is_stable(TestCase *test)
{
    Stepper stepper;
    if (!weigh(test, 0, &stepper))
        return false;
    for (int formula = BRIO_FIRST_DERIVATIVE; formula <= BRIO_SECOND_DERIVATIVE; formula++) {
        const double last = take_steps(test, &stepper, formula);
        if (!(fabs(last) < 1e9))
            return test_fail(test, "With %s held at 0, values near 1 grow to %g in %d steps.",
                             formula_names[formula], last, STABILITY_STEPS);
    }
    return true;
}

const Check time_stepper_checks[] = {
    {"gives the weights of all three formulas", has_weights,
     "Each formula weighs the new value, value[0], and no more past values than past_count says.", true},
    {"has its order with even steps", has_its_order,
     "A method of order p differentiates t^p exactly. Lower `order`, or mend the weights: they include the "
     "division by the step, and value[k] is k steps back.",
     false},
    {"keeps its order with uneven steps", keeps_its_order,
     "Brio varies the step, and shortens the last. Derive the weights from steps[0], steps[1], ..., not from "
     "steps[0] alone.",
     false},
    {"estimates the error of a step", estimates_its_error,
     "The estimate must vanish for each polynomial that the method is exact for, and for no higher power. "
     "A multiple of the new value less a prediction of it will do.",
     false},
    {"is zero-stable", is_stable,
     "Its characteristic polynomial has a root outside the unit circle, so no step is small enough. Choose a "
     "formula of lower order.",
     false},
    STATICS_CHECK,
    {0},
};
