/* A straight line, R(xi) = (1 - xi) from + xi to. */
#include <brio/geometry.h>

#include <stdlib.h>

typedef struct line {
    const brio_function *from;
    const brio_function *to;
} line;

static brio_status create(brio_context *context, void **instance)
{
    line *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self;
    self->from = brio_option_function(context, "from");
    self->to = brio_option_function(context, "to");

    const int dim = self->from->component_count;
    if (dim > 3)
        return brio_fail(context, "from", "from has %d coordinates: give at most 3", dim);
    if (self->to->component_count != dim)
        return brio_fail(context, "to", "the ends have %d and %d coordinates: give both the same number", dim,
                         self->to->component_count);
    return BRIO_OK;
}

static void dimensions(void *instance, int *xi_count, int *dim)
{
    const line *self = instance;
    *xi_count = 1;
    *dim = self->from->component_count;
}

static brio_status place(void *instance, brio_tape *tape, const brio_tracked *xi, brio_tracked *position)
{
    const line *self = instance;
    const double s = xi->value;

    /* A point that stays at one end depends on that end alone. */
    if (!xi->gradient && (s == 0 || s == 1))
        return brio_call(tape, s == 0 ? self->from : self->to, NULL, position);

    brio_tracked from[3];
    brio_tracked to[3];
    if (brio_call(tape, self->from, NULL, from) || brio_call(tape, self->to, NULL, to))
        return BRIO_FAILED;
    for (int k = 0; k < self->from->component_count; k++) {
        const brio_tracked operands[] = {from[k], to[k], *xi};
        const double partials[] = {1 - s, s, to[k].value - from[k].value};
        position[k] = brio_chain(tape, from[k].value + s * partials[2], 3, operands, partials);
    }
    return BRIO_OK;
}

static const brio_option options[] = {
    {"from", BRIO_OPTION_FORMULA, NULL, "The point at xi = 0"},
    {"to", BRIO_OPTION_FORMULA, NULL, "The point at xi = 1"},
    {0},
};

static const brio_geometry functions = {
    .size = sizeof functions, .dimensions = dimensions, .position = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_GEOMETRY,
    .name = "line",
    .summary = "The straight line from one point (xi = 0) to another (xi = 1)",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
