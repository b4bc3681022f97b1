/* The node update that keeps every node on its spine. */
#include "spines.h"

#include <stdlib.h>

static brio_status create(brio_context *context, void **instance)
{
    spines *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *self = read_spines(context);
    *instance = self;
    return BRIO_OK;
}

static brio_status place(void *instance, brio_tape *tape, const brio_node *node, brio_tracked *position)
{
    return place_on_spine(instance, tape, node, position);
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
