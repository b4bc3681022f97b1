/* A node update that turns the whole mesh about the z axis.
 *
 * The angle is a formula, so it may change with time, or be an unknown of the problem. Positions are
 * tracked numbers, which carry their derivatives by the unknowns into the Jacobian. */
#include <brio/node-update.h>

#include <stdlib.h>

/* One for each [motion] section that names this plugin. */
typedef struct rotation {
    brio_context *context;
    const brio_function *angle;
} rotation;

static brio_status create(brio_context *context, void **instance)
{
    rotation *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self; /* from here on Brio frees it, even after a failure */

    self->context = context;
    self->angle = brio_option_function(context, "angle");
    if (self->angle->component_count != 1)
        return brio_fail(context, "angle", "give one angle, as in angle = 2*pi*t");
    return BRIO_OK;
}

/* <brio/tracked.h> has the arithmetic; brio_chain() makes any other function from its derivatives. */
static brio_status place(void *instance, brio_tape *tape, const brio_node *node, brio_tracked *position)
{
    const rotation *self = instance;
    if (node->dim < 2)
        return brio_fail(self->context, NULL, "a line cannot turn; use a mesh in the plane or in space");

    brio_tracked angle;
    if (brio_call(tape, self->angle, NULL, &angle) != BRIO_OK ||
        node->on_macro_element(node, tape, position) != BRIO_OK)
        return BRIO_FAILED;

    const brio_tracked x = position[0];
    const brio_tracked y = position[1];
    const brio_tracked c = brio_tracked_cos(tape, angle);
    const brio_tracked s = brio_tracked_sin(tape, angle);
    position[0] = brio_tracked_add(tape, brio_tracked_times(tape, c, x), -1, brio_tracked_times(tape, s, y));
    position[1] = brio_tracked_add(tape, brio_tracked_times(tape, s, x), 1, brio_tracked_times(tape, c, y));
    return BRIO_OK;
}

/* The keys of its section: name, type, default (NULL if it is required) and help. */
static const brio_option options[] = {
    {"angle", BRIO_OPTION_FORMULA, NULL, "How far the mesh has turned anticlockwise, in radians"},
    {0},
};

static const brio_node_update functions = {.size = sizeof functions, .place = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_NODE_UPDATE,
    .name = "@NAME@",
    .summary = "Turns the mesh about the z axis",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
