/* A circle, R(xi) = centre + radius (cos xi, sin xi). In space it lies in the plane of its centre's z. */
#include <brio/geometry.h>

#include <stdlib.h>

typedef struct circle {
    brio_context *context;
    const brio_function *centre;
    const brio_function *radius;
} circle;

static brio_status create(brio_context *context, void **instance)
{
    circle *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self;
    self->context = context;
    self->centre = brio_option_function(context, "centre");
    self->radius = brio_option_function(context, "radius");

    if (self->centre->component_count < 2 || self->centre->component_count > 3)
        return brio_fail(context, "centre", "centre needs 2 or 3 coordinates, not %d",
                         self->centre->component_count);
    if (self->radius->component_count != 1)
        return brio_fail(context, "radius",
                         "radius has %d numbers: give one, or use `formula` for an ellipse",
                         self->radius->component_count);
    return BRIO_OK;
}

static void dimensions(void *instance, int *xi_count, int *dim)
{
    const circle *self = instance;
    *xi_count = 1;
    *dim = self->centre->component_count;
}

static brio_status place(void *instance, brio_tape *tape, const brio_tracked *xi, brio_tracked *position)
{
    const circle *self = instance;
    brio_tracked radius;
    if (brio_call(tape, self->centre, NULL, position) || brio_call(tape, self->radius, NULL, &radius))
        return BRIO_FAILED;
    if (radius.value < 0)
        return brio_fail(self->context, "radius", "the radius is %g: it must not be negative", radius.value);

    const brio_tracked outward[] = {brio_tracked_cos(tape, *xi), brio_tracked_sin(tape, *xi)};
    for (int k = 0; k < 2; k++)
        position[k] = brio_tracked_add(tape, position[k], 1, brio_tracked_times(tape, radius, outward[k]));
    return BRIO_OK;
}

static const brio_option options[] = {
    {"centre", BRIO_OPTION_FORMULA, "0, 0", "The centre; with a third coordinate, the circle lies at that z"},
    {"radius", BRIO_OPTION_FORMULA, NULL, "The radius"},
    {0},
};

static const brio_geometry functions = {
    .size = sizeof functions, .dimensions = dimensions, .position = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_GEOMETRY,
    .name = "circle",
    .summary = "A circle; xi is the angle, anticlockwise from the x axis",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
