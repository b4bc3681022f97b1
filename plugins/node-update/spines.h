/* The method of spines: node = base + fraction * height * direction.
 *
 * All four are formulas of the node's reference position. By default the spines stand on the plane
 * where the last coordinate is 0, and the reference mesh is 1 high. */
#ifndef NODE_UPDATE_SPINES_H
#define NODE_UPDATE_SPINES_H

#include "rule.h"

typedef struct spines {
    rule base;
    rule direction;
    rule height;
    rule fraction;
} spines;

static inline spines read_spines(brio_context *context)
{
    return (spines){read_rule(context, "base"), read_rule(context, "direction"), read_rule(context, "height"),
                    read_rule(context, "fraction")};
}

/* A term with such a factor is left out, so that it does not tie a coordinate to the height. */
static inline bool vanishes(brio_tracked factor)
{
    return factor.value == 0 && !factor.gradient;
}

static inline brio_status place_on_spine(const spines *self, brio_tape *tape, const brio_node *node,
                                         brio_tracked *position)
{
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

#endif
