/* The inputs of a state: what F depends on besides the unknowns. While a state tracks them, they follow the
 * unknowns in every gradient:
 *
 *     | unknowns | dofs | offsets of rates | offsets of accelerations | parameters | results |
 *
 * A fixed dof is its own input. That of a pinned one is what is added to its condition. */
#pragma once

#include "state/layout.h"

static inline int brio_dof_input(const BrioLayout *layout, int order, int dof)
{
    return layout->unknown_count + order * layout->dof_count + dof;
}

static inline int brio_parameter_input(const BrioLayout *layout, int index)
{
    return brio_dof_input(layout, 3, index);
}

static inline int brio_result_input(const BrioLayout *layout, int index)
{
    return brio_parameter_input(layout, (int)layout->model->parameters->len + index);
}

/* Adds weight x the gradient of a number to an array with an entry for each unknown and each input. */
static inline void brio_add_gradient(double *sums, double weight, brio_tracked number)
{
    const BrioExpansion expansion = brio_gradient_expansion(number.gradient);
    for (int i = 0; i < expansion.count; i++)
        sums[expansion.entries[i].index] += weight * expansion.entries[i].weight;
}
