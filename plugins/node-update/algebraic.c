/* The node update that places each node by formulas of its reference position.
 *
 * A region's rule wins over the general one, and the later of two regions' rules over the earlier. A
 * node with no rule follows its macro element. */
#include "rule.h"

#include <stdlib.h>
#include <string.h>

typedef struct algebraic {
    rule general;
    int region_count;
    rule regions[];
} algebraic;

static brio_status create(brio_context *context, void **instance)
{
    int count = 0;
    while (brio_option_member(context, "position", count))
        count++;
    algebraic *self = malloc(sizeof *self + count * sizeof(rule));
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    self->general = read_rule(context, "position");
    self->region_count = count;
    for (int i = 0; i < count; i++)
        self->regions[i] = read_rule(context, brio_option_member(context, "position", i));
    *instance = self;
    return BRIO_OK;
}

static brio_status place(void *instance, brio_tape *tape, const brio_node *node, brio_tracked *position)
{
    const algebraic *self = instance;
    const rule *chosen = &self->general;
    for (int i = 0; i < self->region_count; i++) {
        const rule *candidate = &self->regions[i];
        const char *region = candidate->key + strlen("position ");
        const int inside = node->in_region(node, region);
        if (inside < 0)
            return brio_fail(
                candidate->context, candidate->key,
                "the mesh has no region \"%s\": name one of its regions, or write `position` alone "
                "for the whole mesh",
                region);
        if (inside)
            chosen = candidate;
    }
    if (!chosen->formulas)
        return node->on_macro_element(node, tape, position);
    return apply_rule(chosen, tape, node, node->dim, position);
}

static const brio_option options[] = {
    {"position", BRIO_OPTION_FORMULA_OF_XYZ, "", "Where the node with reference position x, y, z lies now"},
    {"position *", BRIO_OPTION_FORMULA_OF_XYZ, "", "The same, for the nodes of the named region"},
    {0},
};

static const brio_node_update functions = {.size = sizeof functions, .place = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_NODE_UPDATE,
    .name = "algebraic",
    .summary = "Each node is placed by formulas of its reference position",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
