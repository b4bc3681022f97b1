/* The node update that keeps each node at its place in its macro element. */
#include <brio/node-update.h>

static brio_status place(void *self, brio_tape *tape, const brio_node *node, brio_tracked *position)
{
    (void)self;
    return node->on_macro_element(node, tape, position);
}

static const brio_node_update functions = {.size = sizeof functions, .place = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_NODE_UPDATE,
    .name = "macro-element",
    .summary = "Each node keeps its place in its macro element",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
