/* Expressions at one point: their inputs as tracked numbers, then the chain rule through a program. */
#include "system/probe.h"

#include "formula/program.h"

#include <string.h>

enum { USUAL_INPUTS = 32 };

typedef struct {
    BrioProbe *arguments; /* of a call */
    int twin;             /* the first input that is a component of the same call */
} Input;

typedef struct {
    const BrioProgram *program;
    BrioMachine *machine;
} Stage;

struct BrioProbe {
    BrioModel *model;
    int count;
    Stage values;
    Input *inputs;
    /* Made when first needed: for each input that can have a gradient, each root's derivative. */
    Stage slopes;
    int *sources; /* for each input of `slopes`, which of `values` it is */
};

static bool same_call(BrioNode a, BrioNode b)
{
    return a->op == BRIO_OP_CALL && b->op == BRIO_OP_CALL && a->symbol.owner == b->symbol.owner &&
           memcmp(a->symbol.derivative, b->symbol.derivative, sizeof a->symbol.derivative) == 0 &&
           memcmp(a->operands, b->operands, a->count * sizeof(BrioNode)) == 0;
}

BrioProbe *brio_probe_for(BrioModel *model, int count, const BrioNode *roots)
{
    const BrioProgram *program = brio_program_for(model->pool, count, roots);
    BrioProbe *probe = g_hash_table_lookup(model->probes, program);
    if (probe)
        return probe;
    probe = g_new0(BrioProbe, 1);
    g_hash_table_insert(model->probes, (gpointer)program, probe);
    probe->model = model;
    probe->count = count;
    probe->values = (Stage){program, brio_machine_new(program, &brio_lanes_portable, 1)};
    probe->inputs = g_new0(Input, program->input_count);
    for (int i = 0; i < program->input_count; i++) {
        BrioNode node = program->steps[i].node;
        Input *input = &probe->inputs[i];
        input->twin = node->op == BRIO_OP_CALL ? MAX(i - USUAL_INPUTS, 0) : i;
        while (input->twin < i &&
               !(same_call(node, program->steps[input->twin].node) && probe->inputs[input->twin].arguments))
            input->twin++;
        if (node->op == BRIO_OP_CALL && input->twin == i)
            input->arguments = brio_probe_for(model, node->count, node->operands);
    }
    return probe;
}

void brio_probe_free(BrioProbe *probe)
{
    brio_machine_free(probe->values.machine);
    brio_machine_free(probe->slopes.machine);
    g_free(probe->inputs);
    g_free(probe->sources);
    g_free(probe);
}

static bool compile_slopes(BrioProbe *probe, GError **error)
{
    BrioPool *pool = probe->model->pool;
    const BrioProgram *values = probe->values.program;
    g_autofree BrioNode *roots = g_new(BrioNode, probe->count);
    g_autofree BrioNode *slopes = g_new(BrioNode, (size_t)probe->count * values->input_count);
    for (int r = 0; r < probe->count; r++)
        roots[r] = values->steps[values->outputs[r]].node;
    for (int i = 0; i < values->input_count; i++) {
        BrioNode input = values->steps[i].node;
        void *by = input->traits & (BRIO_USES_VALUES | BRIO_USES_ARGUMENT) ? (void *)input : NULL;
        if (!brio_differentiate(pool, probe->count, roots, brio_partial_rule, by,
                                slopes + (size_t)i * probe->count, error))
            return false;
    }
    const BrioProgram *program = brio_program_for(pool, probe->count * values->input_count, slopes);
    probe->slopes = (Stage){program, brio_machine_new(program, &brio_lanes_portable, 1)};
    probe->sources = g_new0(int, program->input_count);
    for (int i = 0, source = 0; i < program->input_count; i++) {
        while (values->steps[source].node != program->steps[i].node)
            source++;
        probe->sources[i] = source;
    }
    return true;
}

/* A value, or one of its time derivatives. */
static brio_tracked read_value(BrioSystem *system, const BrioField *field, int value, int time_order)
{
    BrioStore *store = &system->store;
    brio_tracked now = system->mode == BRIO_LIVE ? brio_store_read(store, &system->tape, value)
                                                 : brio_constant(store->levels[0][value]);
    if (time_order == 0)
        return now;
    if (!store->past[time_order] || system->mode == BRIO_STARTING)
        return brio_constant(0);
    const double weight = field->stepper->weights[time_order].value[0];
    return brio_tracked_add(&system->tape.abi, brio_constant(store->past[time_order][value]), weight, now);
}

static brio_tracked read_field(BrioSystem *system, const BrioSymbol *symbol, const BrioPlace *place)
{
    const BrioField *field = symbol->owner;
    GError *error = NULL;
    if (!brio_system_require(system, field, &error))
        return brio_tape_fail(&system->tape, error);
    const BrioSpace *space = system->slices[field->index].space;
    if (!space)
        return read_value(system, field, system->slices[field->index].first, symbol->time_order);

    double weights[BRIO_MAX_BASIS];
    brio_tracked values[BRIO_MAX_BASIS];
    brio_space_weights(space, place->cell, place->local, symbol->derivative, weights);
    int count = 0;
    double sum = 0;
    for (int a = 0; a < space->basis->abi.count; a++)
        if (weights[a] != 0) {
            const int value =
                brio_value_index(system, field, brio_space_nodes(space, place->cell)[a], symbol->index);
            values[count] = read_value(system, field, value, symbol->time_order);
            weights[count] = weights[a];
            sum += weights[count] * values[count].value;
            count++;
        }
    return brio_chain(&system->tape.abi, sum, count, values, weights);
}

static brio_tracked read_leaf(BrioSystem *system, const BrioSymbol *symbol, const BrioPlace *place,
                              const brio_tracked *arguments)
{
    switch (symbol->kind) {
    case BRIO_LEAF_FIELD:
        return read_field(system, symbol, place);
    case BRIO_LEAF_UNIFORM:
        return brio_constant(*(const double *)symbol->owner);
    case BRIO_LEAF_ARGUMENT:
        return arguments[symbol->index];
    default:
        return brio_constant(
            !place || place->face < 0
                ? NAN
                : ((const BrioCell *)symbol->owner)->face_normals[place->face][symbol->index]);
    }
}

static void read_inputs(BrioProbe *probe, BrioSystem *system, const BrioPlace *place,
                        const brio_tracked *arguments, brio_tracked *inputs)
{
    const BrioProgram *program = probe->values.program;
    for (int i = 0; i < program->input_count; i++) {
        const BrioSymbol *symbol = &program->steps[i].node->symbol;
        if (program->steps[i].node->op == BRIO_OP_LEAF) {
            inputs[i] = read_leaf(system, symbol, place, arguments);
        } else if (probe->inputs[i].twin == i) {
            brio_tracked at[3] = {{0}};
            brio_tracked components[BRIO_MAX_COMPONENTS];
            g_assert(probe->inputs[i].arguments);
            brio_probe_evaluate(probe->inputs[i].arguments, system, place, arguments, at);
            brio_call_derivative(system, symbol, at, components);
            for (int same = i; same < MIN(program->input_count, i + USUAL_INPUTS + 1); same++)
                if (probe->inputs[same].twin == i)
                    inputs[same] = components[program->steps[same].node->symbol.index];
        }
    }
}

/* Gives the results the gradients that they have through the inputs. */
static void chain(BrioProbe *probe, BrioTape *tape, const brio_tracked *inputs, brio_tracked *results)
{
    GError *error = NULL;
    if (!probe->slopes.program && !compile_slopes(probe, &error)) {
        brio_tape_fail(tape, error);
        return;
    }
    const BrioProgram *program = probe->slopes.program;
    for (int i = 0; i < program->input_count; i++)
        *brio_machine_input(probe->slopes.machine, i) = inputs[probe->sources[i]].value;
    brio_machine_run(probe->slopes.machine);

    const int input_count = probe->values.program->input_count;
    g_autofree brio_tracked *operands = g_new(brio_tracked, input_count);
    g_autofree double *partials = g_new(double, input_count);
    for (int r = 0; r < probe->count; r++) {
        int count = 0;
        for (int i = 0; i < input_count; i++) {
            const int output = i * probe->count + r;
            if (!inputs[i].gradient ||
                program->steps[program->outputs[output]].node == probe->model->pool->zero)
                continue;
            operands[count] = inputs[i];
            partials[count++] = *brio_machine_output(probe->slopes.machine, output);
        }
        results[r] = brio_chain(&tape->abi, results[r].value, count, operands, partials);
    }
}

void brio_probe_evaluate(BrioProbe *probe, BrioSystem *system, const BrioPlace *place,
                         const brio_tracked *arguments, brio_tracked *results)
{
    const BrioProgram *program = probe->values.program;
    brio_tracked usual[USUAL_INPUTS];
    g_autofree brio_tracked *many =
        program->input_count > USUAL_INPUTS ? g_new(brio_tracked, program->input_count) : NULL;
    brio_tracked *inputs = many ? many : usual;

    /* Reading an input may come back to this very probe, so its machine is filled only afterwards. */
    read_inputs(probe, system, place, arguments, inputs);
    bool has_gradient = false;
    for (int i = 0; i < program->input_count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): each input is set with its twin */
        *brio_machine_input(probe->values.machine, i) = inputs[i].value;
        has_gradient |= inputs[i].gradient != NULL;
    }
    brio_machine_run(probe->values.machine);
    bool all_inputs = true;
    for (int r = 0; r < probe->count; r++) {
        const bool is_input = program->outputs[r] < program->input_count;
        results[r] = is_input ? inputs[program->outputs[r]]
                              : brio_constant(*brio_machine_output(probe->values.machine, r));
        all_inputs &= is_input || program->steps[program->outputs[r]].node->op == BRIO_OP_NUMBER;
    }
    if (has_gradient && !all_inputs)
        chain(probe, &system->tape, inputs, results);
}

brio_tracked brio_probe_once(BrioSystem *system, BrioNode root, const BrioPlace *place)
{
    brio_tracked result = {0};
    brio_probe_evaluate(brio_probe_for(system->model, 1, &root), system, place, NULL, &result);
    return result;
}

brio_tracked brio_probe_rule(BrioTape *tape, const BrioDependent *dependent)
{
    brio_tracked result = {0};
    brio_probe_evaluate(dependent->data, tape->system, &dependent->place, NULL, &result);
    return result;
}

void brio_evaluate_formula(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                           brio_tracked *components)
{
    BrioSystem *system = tape->system;
    const GPtrArray *roots = function->data;
    if (!function->cache)
        function->cache = brio_probe_for(system->model, (int)roots->len, (const BrioNode *)roots->pdata);
    brio_probe_evaluate(function->cache, system, NULL, arguments, components);
}

void brio_evaluate_field(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                         brio_tracked *components)
{
    BrioSystem *system = tape->system;
    const BrioField *field = function->data;
    const int dim = function->abi.argument_count;
    double point[3] = {0};
    bool point_moves = false;
    for (int k = 0; k < dim; k++) {
        point[k] = arguments[k].value;
        point_moves |= arguments[k].gradient != NULL;
    }
    BrioPlace place;
    double slopes[3][3];
    GError *error = NULL;
    if (!brio_system_locate(system, field->mesh, field->part, true, point, &place, slopes, &error)) {
        if (!tape->error) /* only the first is kept */
            brio_blame_callers(system->model, field, &error);
        brio_tape_fail(tape, error);
    }
    for (int c = 0; c < field->components; c++) {
        BrioSymbol symbol = {.owner = field, .kind = BRIO_LEAF_FIELD, .index = c};
        components[c] = error ? brio_constant(NAN) : read_field(system, &symbol, &place);
        for (int i = 0; !error && point_moves && i < field->basis->cell->shape.dim; i++) {
            symbol.derivative[i] = 1;
            const double slope = read_field(system, &symbol, &place).value;
            symbol.derivative[i] = 0;
            for (int k = 0; k < dim; k++) {
                const brio_tracked shift = {0, arguments[k].gradient};
                components[c] = brio_tracked_add(&tape->abi, components[c], slope * slopes[i][k], shift);
            }
        }
    }
}
