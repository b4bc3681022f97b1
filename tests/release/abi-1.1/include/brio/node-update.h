/* A node update: where each node of a moving mesh lies, as a function of time and the unknowns. */
#ifndef BRIO_NODE_UPDATE_H
#define BRIO_NODE_UPDATE_H

#include <brio/tracked.h>

/* A node that does not hang; those that do follow their coarse neighbours. */
typedef struct brio_node {
    size_t size;
    int dim;
    double reference[3]; /* where its macro element puts it in the problem's initial state */

    /* Where its macro element puts it now. On failure the message is already set. */
    brio_status (*on_macro_element)(const struct brio_node *node, brio_tape *tape, brio_tracked *position);

    /* 1 if the cell that it is placed for lies in the region, 0 if not, -1 if there is no such region. */
    int (*in_region)(const struct brio_node *node, const char *name);
} brio_node;

typedef struct brio_node_update {
    size_t size;

    /* Stores the node's `dim` coordinates. */
    brio_status (*place)(void *self, brio_tape *tape, const brio_node *node, brio_tracked *position);

    /* NULL, or an equation (see equation.h) whose one field is the nodes' displacement from their
     * reference positions. It is integrated over the reference mesh and takes its coefficients from
     * the [motion] section. `place` is then asked only for nodes on the boundary. */
    const struct brio_equation *equation;
} brio_node_update;

#endif
