/* Calling the plugins of geometry objects. */
#include "evaluate/geometry.h"

#include "plugin/instance.h"

#include <brio/geometry.h>

static void check_geometry(const BrioFunction *function, BrioTape *tape, brio_status status,
                           brio_tracked *components)
{
    if (status == BRIO_OK)
        return;
    brio_instance_check_tape(function->data, status, tape);
    for (int k = 0; k < function->abi.component_count; k++)
        components[k] = brio_constant(NAN);
}

void brio_evaluate_geometry(BrioFunction *function, BrioTape *tape, const brio_tracked *xi,
                            brio_tracked *position)
{
    const BrioInstance *instance = function->data;
    const brio_geometry *plugin = instance->functions;
    check_geometry(function, tape, plugin->position(instance->self, &tape->abi, xi, position), position);
}

void brio_evaluate_piece(BrioFunction *function, G_GNUC_UNUSED BrioTape *tape, const brio_tracked *arguments,
                         brio_tracked *piece)
{
    const BrioInstance *instance = function->data;
    const brio_geometry *plugin = instance->functions;
    *piece = brio_constant(plugin->piece(instance->self, (int)arguments[0].value, arguments[1].value));
}

bool brio_evaluate_own_derivative(const BrioFunction *function, BrioTape *tape, const int orders[3],
                                  const brio_tracked *xi, brio_tracked *derivative)
{
    const BrioInstance *instance = function->evaluate == brio_evaluate_geometry ? function->data : NULL;
    const brio_geometry *plugin = instance ? instance->functions : NULL;
    if (!plugin || !plugin->derivative)
        return false;
    const brio_status status = plugin->derivative(instance->self, &tape->abi, orders, xi, derivative);
    check_geometry(function, tape, status, derivative);
    return true;
}
