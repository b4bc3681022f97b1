/* Derivatives of a function by its arguments.
 *
 * A first derivative is exact, by forward differentiation. A second one, and how either changes with the
 * unknowns, is a central difference of the order below, unless the function gives its own. */
#include "evaluate/call.h"

#include "evaluate/geometry.h"
#include "model/symbols.h"
#include "plugin/memo.h"

/* The half-width of a difference, as a fraction of the argument's range. */
static const double RELATIVE_STEP = 1e-5;
/* Stands for the argument in a gradient, before all unknowns. */
enum { ARGUMENT_INDEX = -1 };

/* Sets the components' values, and leaves their gradients. */
static void differentiate_exactly(BrioEvaluation *evaluation, BrioFunction *function, int axis,
                                  const brio_tracked *arguments, brio_tracked *components)
{
    BrioTape *tape = &evaluation->tape;
    const BrioArenaMark before = tape->arena->mark;
    brio_tracked seeded[3] = {{0}};
    brio_tracked results[BRIO_MAX_ENTRIES];
    for (int k = 0; k < 3; k++)
        seeded[k] = brio_constant(arguments[k].value);
    seeded[axis] = brio_tape_variable(tape, arguments[axis].value, ARGUMENT_INDEX);
    function->evaluate(function, tape, seeded, results);
    for (int c = 0; c < function->abi.component_count; c++) {
        const BrioExpansion found = brio_gradient_expansion(results[c].gradient);
        const double slope =
            found.count && found.entries[0].index == ARGUMENT_INDEX ? found.entries[0].weight : 0;
        components[c].value = isnan(results[c].value) ? NAN : slope;
    }
    if (!evaluation->with_gradients) /* then nothing that lasts has been put in the arena */
        tape->arena->mark = before;
}

/* Adds (f(xi + h) - f(xi - h)) / (2 h), where f is the derivative of one order less. */
static void take_difference(BrioEvaluation *evaluation, const BrioSymbol *symbol, int axis,
                            const brio_tracked *arguments, brio_tracked *components)
{
    const BrioFunction *function = symbol->owner;
    const double span =
        function->spans[axis] > 0 ? function->spans[axis] : MAX(fabs(arguments[axis].value), 1);
    const double h = RELATIVE_STEP * span;
    BrioSymbol lower = *symbol;
    lower.derivative[axis]--;
    for (int side = -1; side <= 1; side += 2) {
        brio_tracked shifted[3] = {arguments[0], arguments[1], arguments[2]};
        brio_tracked results[BRIO_MAX_ENTRIES];
        shifted[axis].value += side * h;
        brio_call_derivative(evaluation, &lower, shifted, results);
        for (int c = 0; c < function->abi.component_count; c++)
            components[c] =
                brio_tracked_add(&evaluation->tape.abi, components[c], side / (2 * h), results[c]);
    }
}

void brio_call_derivative(BrioEvaluation *evaluation, const BrioSymbol *symbol, const brio_tracked *arguments,
                          brio_tracked *components)
{
    BrioFunction *function = (BrioFunction *)symbol->owner;
    const int order = brio_symbol_order(symbol);
    if (order == 0) {
        brio_memo_evaluate(&evaluation->tape, function, arguments, components);
        return;
    }
    const int orders[] = {symbol->derivative[0], symbol->derivative[1], symbol->derivative[2]};
    if (brio_evaluate_own_derivative(function, &evaluation->tape, orders, arguments, components))
        return;
    int axis = 0;
    while (symbol->derivative[axis] == 0)
        axis++;
    const bool follows_unknowns = function->traits & brio_tracked_traits(evaluation) ||
                                  arguments[0].gradient || arguments[1].gradient || arguments[2].gradient;
    for (int c = 0; c < function->abi.component_count; c++)
        components[c] = brio_constant(0);
    if (order > 1 || (evaluation->with_gradients && follows_unknowns))
        take_difference(evaluation, symbol, axis, arguments, components);
    if (order == 1)
        differentiate_exactly(evaluation, function, axis, arguments, components);
}
