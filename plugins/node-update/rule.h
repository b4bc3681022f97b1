/* An option whose formulas are evaluated at the reference position of each node. */
#ifndef NODE_UPDATE_RULE_H
#define NODE_UPDATE_RULE_H

#include <brio/node-update.h>

typedef struct rule {
    brio_context *context;
    const char *key;
    const brio_function *formulas; /* NULL if the option is absent */
} rule;

static inline rule read_rule(brio_context *context, const char *key)
{
    return (rule){context, key, brio_option_function(context, key)};
}

/* Stores the rule's `count` values at a node. An absent rule leaves them as they are. */
static inline brio_status apply_rule(const rule *self, brio_tape *tape, const brio_node *node, int count,
                                     brio_tracked *values)
{
    if (!self->formulas)
        return BRIO_OK;
    if (self->formulas->component_count != count)
        return brio_fail(self->context, self->key, "%s needs %d formula%s on this mesh, not %d", self->key,
                         count, count == 1 ? "" : "s", self->formulas->component_count);
    const brio_tracked reference[] = {brio_constant(node->reference[0]), brio_constant(node->reference[1]),
                                      brio_constant(node->reference[2])};
    return brio_call(tape, self->formulas, reference, values);
}

#endif
