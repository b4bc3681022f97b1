/* The trapezoidal rule, or Crank-Nicolson method: over a step h, a value u and its rate v obey
 *
 *     u1 = u0 + h (v0 + v1) / 2.
 *
 * A stepper only gives weights. Brio keeps the past values, and the last rate and acceleration, and
 * combines them. */
#include <brio/time-stepper.h>

static int past_count(void *self, brio_step_formula formula)
{
    (void)self;
    return formula == BRIO_STEP_ERROR ? 2 : 1;
}

/* The parabola through the two past values with the slope v0 misses u1 by u''' h^2 (h + k) / 6, where k
 * is the step before. The rule's own error is u''' h^3 / 12. */
static void weigh_error(double h, double k, brio_weights *weights)
{
    const double fraction = h / (2 * (h + k));
    const double reach = h * h / (k * k);
    weights->value[0] = fraction;
    weights->value[1] = fraction * (reach - 1);
    weights->value[2] = -fraction * reach;
    weights->rate = -fraction * (h + reach * k);
}

/* value[0] weighs the new value u1, value[1] weighs u0, and so on back. */
static void find_weights(void *self, brio_step_formula formula, const double *steps, brio_weights *weights)
{
    (void)self;
    const double h = steps[0];
    switch (formula) {
    case BRIO_FIRST_DERIVATIVE: /* v1 = 2 (u1 - u0) / h - v0 */
        weights->value[0] = 2 / h;
        weights->value[1] = -2 / h;
        weights->rate = -1;
        break;
    case BRIO_SECOND_DERIVATIVE: /* the same rule again: a1 = 2 (v1 - v0) / h - a0 */
        weights->value[0] = 4 / (h * h);
        weights->value[1] = -4 / (h * h);
        weights->rate = -4 / h;
        weights->acceleration = -1;
        break;
    case BRIO_STEP_ERROR:
        weigh_error(h, steps[1], weights);
        break;
    }
}

static const brio_time_stepper functions = {
    .size = sizeof functions,
    .order = 2,
    .past_count = past_count,
    .weights = find_weights,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_TIME_STEPPER,
    .name = "@NAME@",
    .summary = "The trapezoidal rule: of second order, with no damping",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
