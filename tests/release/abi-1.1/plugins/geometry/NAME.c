/* An ellipse, R(xi) = (a cos xi, b sin xi).
 *
 * Its semi-axes are formulas, so they may change with time, or be unknowns of the problem. It
 * computes with tracked numbers, which carry their derivatives by xi and by those unknowns. */
#include <brio/geometry.h>

#include <stdlib.h>

/* One for each [geometry] section that names this plugin. */
typedef struct ellipse {
    const brio_function *semi_axes;
} ellipse;

static brio_status create(brio_context *context, void **instance)
{
    ellipse *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self; /* from here on Brio frees it, even after a failure */

    self->semi_axes = brio_option_function(context, "semi-axes");
    if (self->semi_axes->component_count != 2)
        return brio_fail(context, "semi-axes", "give two semi-axes, as in semi-axes = 2, 1");
    return BRIO_OK;
}

static void dimensions(void *instance, int *xi_count, int *dim)
{
    (void)instance;
    *xi_count = 1; /* a curve */
    *dim = 2;      /* in the plane */
}

/* <brio/tracked.h> has the arithmetic; brio_chain() makes any other function from its derivatives. */
static brio_status place(void *instance, brio_tape *tape, const brio_tracked *xi, brio_tracked *position)
{
    const ellipse *self = instance;
    brio_tracked semi_axes[2];
    if (brio_call(tape, self->semi_axes, NULL, semi_axes) != BRIO_OK)
        return BRIO_FAILED;

    position[0] = brio_tracked_times(tape, semi_axes[0], brio_tracked_cos(tape, xi[0]));
    position[1] = brio_tracked_times(tape, semi_axes[1], brio_tracked_sin(tape, xi[0]));
    return BRIO_OK;
}

/* The keys of its section: name, type, default (NULL if it is required) and help. */
static const brio_option options[] = {
    {"semi-axes", BRIO_OPTION_FORMULA, "2, 1", "Half its width and half its height"},
    {0},
};

static const brio_geometry functions = {
    .size = sizeof functions,
    .dimensions = dimensions,
    .position = place,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_GEOMETRY,
    .name = "@NAME@",
    .summary = "An ellipse about the origin",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
