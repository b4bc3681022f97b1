/* The method of spines: node = base + fraction * height * direction.
 *
 * All four are formulas of the node's reference position. By default the spines stand on the plane
 * where the last coordinate is 0, and the reference mesh is 1 high. */
#include "rule.h"

#include <stdlib.h>

typedef struct spine {
    rule base;
    rule direction;
    rule height;
    rule fraction;
} spine;

static brio_status create(brio_context *context, void **instance)
{
    spine *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    self->base = read_rule(context, "base");
    self->direction = read_rule(context, "direction");
    self->height = read_rule(context, "height");
    self->fraction = read_rule(context, "fraction");
    *instance = self;
    return BRIO_OK;
}

/* A term with such a factor is left out, so that it does not tie a coordinate to the height. */
static bool vanishes(brio_tracked factor)
{
    return factor.value == 0 && !factor.gradient;
}

static brio_status place(void *instance, brio_tape *tape, const brio_node *node, brio_tracked *position)
{
    const spine *self = instance;
    const int last = node->dim - 1;
    brio_tracked fraction = brio_constant(node->reference[last]);
    brio_tracked direction[3];
    for (int k = 0; k < node->dim; k++) {
        position[k] = brio_constant(k == last ? 0 : node->reference[k]);
        direction[k] = brio_constant(k == last);
    }
    if (apply_rule(&self->base, tape, node, node->dim, position) ||
        apply_rule(&self->direction, tape, node, node->dim, direction) ||
        apply_rule(&self->fraction, tape, node, 1, &fraction))
        return BRIO_FAILED;
    if (vanishes(fraction))
        return BRIO_OK;

    brio_tracked height = brio_constant(1);
    if (apply_rule(&self->height, tape, node, 1, &height))
        return BRIO_FAILED;
    const brio_tracked distance = brio_tracked_times(tape, fraction, height);
    for (int k = 0; k < node->dim; k++)
        if (!vanishes(direction[k]))
            position[k] =
                brio_tracked_add(tape, position[k], 1, brio_tracked_times(tape, distance, direction[k]));
    return BRIO_OK;
}

static const brio_option options[] = {
    {"height", BRIO_OPTION_FORMULA_OF_XYZ, NULL,
     "The length of the spine through the reference point x, y, z"},
    {"base", BRIO_OPTION_FORMULA_OF_XYZ, "", "Its foot; if absent, the point with its last coordinate 0"},
    {"direction", BRIO_OPTION_FORMULA_OF_XYZ, "", "The way it points; if absent, along the last axis"},
    {"fraction", BRIO_OPTION_FORMULA_OF_XYZ, "",
     "How far up it the node lies; if absent, the last coordinate"},
    {0},
};

static const brio_node_update functions = {.size = sizeof functions, .place = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_NODE_UPDATE,
    .name = "spine",
    .summary = "Nodes slide on spines: base + fraction * height * direction",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
