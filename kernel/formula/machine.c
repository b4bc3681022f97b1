/* Running a program on a batch of points.
 *
 * Most derivatives of a weak form are zero, but only its plugin knows which. So the machine looks at
 * each one that a plugin returns, and skips all arithmetic on those that are zero in this batch. */
#include "formula/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct BrioMachine {
    const BrioProgram *program;
    const BrioLanes *lanes;
    int count;
    int pack_count;
    double *registers;
    const double *zeros;
    double *waste;
    const double **results; /* of each step: its register, or `zeros` */

    /* The slots of a call to a plugin. Between calls they hold `zeros`, `waste` and 0. */
    const double **input_slots;
    double **output_slots;
    int *direction;
};

static double *register_at(const BrioMachine *machine, int index)
{
    return machine->registers + (size_t)index * machine->pack_count * machine->lanes->width;
}

BrioMachine *brio_machine_new(const BrioProgram *program, const BrioLanes *lanes, int count)
{
    BrioMachine *machine = g_new(BrioMachine, 1);
    machine->program = program;
    machine->lanes = lanes;
    machine->count = count;
    machine->pack_count = (count + lanes->width - 1) / lanes->width;
    machine->registers = brio_packs_new(lanes, (size_t)(program->register_count + 2) * machine->pack_count);
    machine->zeros = register_at(machine, program->register_count);
    machine->waste = register_at(machine, program->register_count + 1);

    machine->results = g_new(const double *, program->step_count);
    for (int s = 0; s < program->step_count; s++) {
        BrioNode node = program->steps[s].node;
        double *numbers = register_at(machine, program->steps[s].target);
        machine->results[s] = node->op == BRIO_OP_NUMBER && node->number == 0 ? machine->zeros : numbers;
        for (int i = 0; node->op == BRIO_OP_NUMBER && i < count; i++)
            numbers[i] = node->number;
    }

    machine->input_slots = g_new(const double *, program->most_input_slots);
    machine->output_slots = g_new(double *, program->most_output_slots);
    machine->direction = g_new0(int, program->most_input_slots);
    for (int slot = 0; slot < program->most_input_slots; slot++)
        machine->input_slots[slot] = machine->zeros;
    for (int slot = 0; slot < program->most_output_slots; slot++)
        machine->output_slots[slot] = machine->waste;
    return machine;
}

void brio_machine_free(BrioMachine *machine)
{
    if (!machine)
        return;
    free(machine->registers);
    g_free(machine->results);
    g_free(machine->input_slots);
    g_free(machine->output_slots);
    g_free(machine->direction);
    g_free(machine);
}

double *brio_machine_input(BrioMachine *machine, int input)
{
    return register_at(machine, machine->program->steps[input].target);
}

const double *brio_machine_output(const BrioMachine *machine, int output)
{
    return machine->results[machine->program->outputs[output]];
}

bool brio_machine_is_zero(const BrioMachine *machine, int output)
{
    return brio_machine_output(machine, output) == machine->zeros;
}

static void call_plugin(BrioMachine *machine, int index)
{
    const BrioStep *step = &machine->program->steps[index];
    const BrioBatchFunction *called = step->node->symbol.owner;
    const int *operands = &machine->program->links[step->first_operand];
    const int by = step->node->symbol.index;
    for (int i = 0; i < step->node->count; i++) {
        machine->input_slots[called->slots[i]] = machine->results[operands[i]];
        machine->direction[called->slots[i]] = i == by;
    }
    for (int r = 1; r <= step->result_count; r++)
        machine->output_slots[step[r].node->symbol.index] = register_at(machine, step[r].target);

    called->function(&(brio_batch){.size = sizeof(brio_batch),
                                   .count = machine->count,
                                   .dim = called->dim,
                                   .instruction_set = machine->lanes->instruction_set,
                                   .derivative = by >= 0,
                                   .direction = machine->direction,
                                   .inputs = machine->input_slots,
                                   .outputs = machine->output_slots,
                                   .self = called->self});

    for (int r = 1; r <= step->result_count; r++) {
        const double *result = register_at(machine, step[r].target);
        const bool vanishes = by >= 0 && machine->lanes->all_zero(machine->pack_count, result);
        machine->results[index + r] = vanishes ? machine->zeros : result;
        machine->output_slots[step[r].node->symbol.index] = machine->waste;
    }
    for (int i = 0; i < step->node->count; i++) {
        machine->input_slots[called->slots[i]] = machine->zeros;
        machine->direction[called->slots[i]] = 0;
    }
}

static const double *calculate(const BrioMachine *machine, BrioOp op, double *result, const double *a,
                               const double *b, const double *c)
{
    const double *zeros = machine->zeros;
    if (op == BRIO_OP_MULTIPLY || op == BRIO_OP_MULTIPLY_ADD) {
        if ((a == zeros || b == zeros) && c == zeros)
            return zeros;
        if (a == zeros || b == zeros)
            a = b = zeros;
    } else if (a == zeros && (b == zeros || op == BRIO_OP_DIVIDE)) {
        return zeros;
    }
    machine->lanes->arithmetic(op, machine->pack_count, result, a, b, c);
    return result;
}

static const double *apply(const BrioMachine *machine, BrioNode node, double *result, const double *a,
                           const double *b, const double *c)
{
    const BrioMathFunction *function = node->symbol.owner;
    if (node->op == BRIO_OP_SELECT)
        for (int i = 0; i < machine->count; i++)
            result[i] = isnan(a[i]) ? a[i] : a[i] != 0 ? b[i] : c[i];
    else if (function->unary)
        for (int i = 0; i < machine->count; i++)
            result[i] = function->unary(a[i]);
    else
        for (int i = 0; i < machine->count; i++)
            result[i] = function->binary(a[i], b[i]);
    return result;
}

void brio_machine_run(BrioMachine *machine)
{
    const BrioProgram *program = machine->program;
    for (int s = program->input_count; s < program->step_count; s += 1 + program->steps[s].result_count) {
        const BrioStep *step = &program->steps[s];
        BrioNode node = step->node;
        if (node->op == BRIO_OP_BATCH)
            call_plugin(machine, s);
        if (node->op == BRIO_OP_BATCH || node->op == BRIO_OP_NUMBER)
            continue;

        const int *operands = &program->links[step->first_operand];
        const double *a = machine->results[operands[0]];
        const double *b = node->count > 1 ? machine->results[operands[1]] : machine->zeros;
        const double *c = node->count > 2 ? machine->results[operands[2]] : machine->zeros;
        double *result = register_at(machine, step->target);
        machine->results[s] = node->op <= BRIO_OP_DIVIDE ? calculate(machine, node->op, result, a, b, c)
                                                         : apply(machine, node, result, a, b, c);
    }
}
