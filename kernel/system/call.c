/* Derivatives of a geometry object, or of another function, by its arguments.
 *
 * A first derivative is exact: it is the gradient that the function gives an argument with slope 1.
 * A second one, and how either changes with the unknowns, is a central difference of the order below. */
#include "plugin/memo.h"
#include "system/probe.h"

static const double RELATIVE_STEP = 1e-5;
enum { ARGUMENT_INDEX = -1 };

static void differentiate_exactly(BrioSystem *system, BrioFunction *function, int axis,
                                  const brio_tracked *arguments, brio_tracked *components)
{
    BrioTape *tape = &system->tape;
    const guint block = tape->block;
    const size_t used = tape->used;
    brio_tracked seeded[3] = {{0}};
    brio_tracked results[BRIO_MAX_COMPONENTS];
    for (int k = 0; k < 3; k++)
        seeded[k] = k == axis ? brio_tape_variable(tape, arguments[k].value, ARGUMENT_INDEX)
                              : brio_constant(arguments[k].value);
    function->evaluate(function, tape, seeded, results);
    for (int c = 0; c < function->abi.component_count; c++) {
        const BrioGradient *gradient = results[c].gradient;
        const bool depends = gradient && gradient->count && gradient->slopes[0].index == ARGUMENT_INDEX;
        components[c].value = isnan(results[c].value) ? NAN : depends ? gradient->slopes[0].weight : 0;
    }
    if (system->mode != BRIO_LIVE) { /* then nothing that lasts has been put on the tape */
        tape->block = block;
        tape->used = used;
    }
}

static void take_difference(BrioSystem *system, const BrioSymbol *symbol, int axis,
                            const brio_tracked *arguments, brio_tracked *components)
{
    const BrioFunction *function = symbol->owner;
    const double span =
        function->spans[axis] > 0 ? function->spans[axis] : MAX(fabs(arguments[axis].value), 1);
    const double step = RELATIVE_STEP * span;
    BrioSymbol lower = *symbol;
    lower.derivative[axis]--;
    for (int side = -1; side <= 1; side += 2) {
        brio_tracked shifted[3] = {arguments[0], arguments[1], arguments[2]};
        brio_tracked results[BRIO_MAX_COMPONENTS] = {{0}};
        shifted[axis].value += side * step;
        brio_call_derivative(system, &lower, shifted, results);
        for (int c = 0; c < function->abi.component_count; c++)
            components[c] = brio_tracked_add(&system->tape.abi, components[c], side / (2 * step), results[c]);
    }
}

void brio_call_derivative(BrioSystem *system, const BrioSymbol *symbol, const brio_tracked *arguments,
                          brio_tracked *components)
{
    BrioFunction *function = (BrioFunction *)symbol->owner;
    const int order = symbol->derivative[0] + symbol->derivative[1] + symbol->derivative[2];
    if (order == 0) {
        brio_memo_evaluate(&system->tape, function, arguments, components);
        return;
    }
    const int axis = symbol->derivative[0] ? 0 : symbol->derivative[1] ? 1 : 2;
    const bool has_gradient =
        system->mode == BRIO_LIVE && (function->traits & BRIO_USES_VALUES || arguments[0].gradient ||
                                      arguments[1].gradient || arguments[2].gradient);
    for (int c = 0; c < function->abi.component_count; c++)
        components[c] = brio_constant(0);
    if (order > 1 || has_gradient)
        take_difference(system, symbol, axis, arguments, components);
    if (order == 1)
        differentiate_exactly(system, function, axis, arguments, components);
}
