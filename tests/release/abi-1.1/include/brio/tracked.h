/* Arithmetic on tracked numbers, with which positions carry their exact shape derivatives.
 *
 * A result depends on every unknown that an operand depends on, even where a partial derivative is
 * zero. Leave out a term whose weight is always zero, and the Jacobian stays sparse. */
#ifndef BRIO_TRACKED_H
#define BRIO_TRACKED_H

#include <brio/host.h>

#include <math.h>

static inline brio_tracked brio_constant(double value)
{
    brio_tracked constant = {value, NULL};
    return constant;
}

/* The chain rule: the number `value`, whose derivative by operands[i] is partials[i]. */
static inline brio_tracked brio_chain(brio_tape *tape, double value, int count, const brio_tracked *operands,
                                      const double *partials)
{
    for (int i = 0; i < count; i++)
        if (operands[i].gradient)
            return tape->host->chain(tape, value, count, operands, partials);
    return brio_constant(value);
}

/* a + weight b */
static inline brio_tracked brio_tracked_add(brio_tape *tape, brio_tracked a, double weight, brio_tracked b)
{
    const brio_tracked operands[] = {a, b};
    const double partials[] = {1, weight};
    return brio_chain(tape, a.value + weight * b.value, 2, operands, partials);
}

/* a b */
static inline brio_tracked brio_tracked_times(brio_tape *tape, brio_tracked a, brio_tracked b)
{
    const brio_tracked operands[] = {a, b};
    const double partials[] = {b.value, a.value};
    return brio_chain(tape, a.value * b.value, 2, operands, partials);
}

static inline brio_tracked brio_tracked_sin(brio_tape *tape, brio_tracked angle)
{
    const double slope = cos(angle.value);
    return brio_chain(tape, sin(angle.value), 1, &angle, &slope);
}

static inline brio_tracked brio_tracked_cos(brio_tape *tape, brio_tracked angle)
{
    const double slope = -sin(angle.value);
    return brio_chain(tape, cos(angle.value), 1, &angle, &slope);
}

#endif
