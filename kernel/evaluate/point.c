/* Expressions at one point: their inputs as tracked numbers, then the chain rule through a program. */
#include "evaluate/point.h"

#include "evaluate/call.h"
#include "model/symbols.h"

#include <string.h>

/* So many inputs fit on the stack. The components of one call are sought among so many neighbours. */
enum { USUAL_INPUTS = 32 };

typedef struct {
    BrioPointEvaluator *arguments; /* of a call, in its first component */
    int first_component;           /* the first input that is a component of the same call */
} Input;

typedef struct {
    const BrioProgram *program;
    BrioMachine *machine;
    int *sources; /* of derivatives: for each of their inputs, which of the values' it is */
} Compiled;

struct BrioPointEvaluator {
    BrioEvaluators *owner;
    int count;
    Compiled values;
    Input *inputs;
    /* [input][root], without the parameters and with them; each is made when first needed. */
    Compiled derivatives[2];
};

static void free_evaluator(gpointer data)
{
    BrioPointEvaluator *evaluator = data;
    brio_machine_free(evaluator->values.machine);
    for (int i = 0; i < 2; i++) {
        brio_machine_free(evaluator->derivatives[i].machine);
        g_free(evaluator->derivatives[i].sources);
    }
    g_free(evaluator->inputs);
    g_free(evaluator);
}

BrioEvaluators *brio_evaluators_new(const BrioModel *model)
{
    const BrioEvaluators evaluators = {model, brio_program_cache_new(),
                                       g_hash_table_new_full(NULL, NULL, NULL, free_evaluator)};
    return g_memdup2(&evaluators, sizeof evaluators);
}

void brio_evaluators_free(BrioEvaluators *evaluators)
{
    g_hash_table_unref(evaluators->points);
    g_hash_table_unref(evaluators->programs);
    g_free(evaluators);
}

static bool same_call(BrioNode a, BrioNode b)
{
    return a->op == BRIO_OP_CALL && b->op == BRIO_OP_CALL && a->symbol.owner == b->symbol.owner &&
           a->symbol.is_frozen == b->symbol.is_frozen &&
           memcmp(a->symbol.derivative, b->symbol.derivative, sizeof a->symbol.derivative) == 0 &&
           memcmp(a->operands, b->operands, a->count * sizeof(BrioNode)) == 0;
}

static int find_first_component(const BrioPointEvaluator *evaluator, int input)
{
    const BrioStep *steps = evaluator->values.program->steps;
    for (int earlier = MAX(input - USUAL_INPUTS, 0); earlier < input; earlier++)
        if (evaluator->inputs[earlier].arguments && same_call(steps[input].node, steps[earlier].node))
            return earlier;
    return input;
}

BrioPointEvaluator *brio_point_evaluator_for(BrioEvaluators *evaluators, int count, const BrioNode *roots)
{
    const BrioProgram *program = brio_program_for(evaluators->programs, count, roots);
    BrioPointEvaluator *evaluator = g_hash_table_lookup(evaluators->points, program);
    if (evaluator)
        return evaluator;
    evaluator = g_new(BrioPointEvaluator, 1);
    *evaluator =
        (BrioPointEvaluator){.owner = evaluators,
                             .count = count,
                             .values = {program, brio_machine_new(program, &brio_lanes_portable, 1), NULL},
                             .inputs = g_new0(Input, program->input_count)};
    g_hash_table_insert(evaluators->points, (gpointer)program, evaluator);
    for (int i = 0; i < program->input_count; i++) {
        BrioNode node = program->steps[i].node;
        evaluator->inputs[i].first_component = find_first_component(evaluator, i);
        if (node->op == BRIO_OP_CALL && evaluator->inputs[i].first_component == i)
            evaluator->inputs[i].arguments =
                brio_point_evaluator_for(evaluators, node->count, node->operands);
    }
    return evaluator;
}

static bool compile_derivatives(const BrioPointEvaluator *evaluator, unsigned traits, Compiled *compiled,
                                GError **error)
{
    const BrioProgram *values = evaluator->values.program;
    const int count = evaluator->count;
    g_autofree BrioNode *roots = g_new(BrioNode, count);
    g_autofree BrioNode *derivatives = g_new(BrioNode, (size_t)count * values->input_count);
    for (int r = 0; r < count; r++)
        roots[r] = values->steps[values->outputs[r]].node;
    for (int i = 0; i < values->input_count; i++) {
        BrioNode input = values->steps[i].node;
        void *by = input->traits & traits && !input->symbol.is_frozen ? (void *)input : NULL;
        if (!brio_differentiate(evaluator->owner->model->pool, count, roots, brio_partial_derivative, by,
                                derivatives + (size_t)i * count, error))
            return false;
    }
    const BrioProgram *program =
        brio_program_for(evaluator->owner->programs, count * values->input_count, derivatives);
    *compiled = (Compiled){program, brio_machine_new(program, &brio_lanes_portable, 1),
                           g_new0(int, program->input_count)};
    for (int i = 0, source = 0; i < program->input_count; i++) {
        while (values->steps[source].node != program->steps[i].node)
            source++;
        compiled->sources[i] = source;
    }
    return true;
}

/* u(s) = the sum over a of psi_a(s) u_a. */
brio_tracked brio_read_field(BrioEvaluation *evaluation, const BrioSymbol *symbol, const BrioCellPoint *point)
{
    const BrioField *field = symbol->owner;
    GError *error = NULL;
    if (!brio_evaluation_require(evaluation, field, &error))
        return brio_tape_fail(&evaluation->tape, error);
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
    if (!slice->space)
        return brio_read_rate(evaluation, field, slice->first, symbol->time_order);

    g_assert(point);
    double weights[BRIO_MAX_FUNCTIONS];
    brio_tracked dofs[BRIO_MAX_FUNCTIONS];
    const int *nodes = brio_space_nodes(slice->space, point->cell);
    const int size = brio_space_weights(slice->space, point->cell, point->local, symbol->derivative,
                                        symbol->axis, weights);
    int count = 0;
    double sum = 0;
    for (int a = 0; a < size; a++)
        if (weights[a] != 0) {
            const int dof = brio_layout_dof(evaluation->layout, field, nodes[a], symbol->index);
            dofs[count] = brio_read_rate(evaluation, field, dof, symbol->time_order);
            weights[count] = weights[a];
            sum += weights[count] * dofs[count].value;
            count++;
        }
    return brio_chain(&evaluation->tape.abi, sum, count, dofs, weights);
}

static void read_inputs(BrioPointEvaluator *evaluator, BrioEvaluation *evaluation, const BrioCellPoint *point,
                        const brio_tracked *arguments, brio_tracked *inputs)
{
    const BrioProgram *program = evaluator->values.program;
    for (int i = 0; i < program->input_count; i++) {
        BrioNode node = program->steps[i].node;
        const BrioCellPoint *own = point && node->symbol.side ? point->beyond : point;
        if (brio_is_leaf(node, BRIO_LEAF_FIELD)) {
            inputs[i] = brio_read_field(evaluation, &node->symbol, own);
        } else if (brio_is_leaf(node, BRIO_LEAF_ARGUMENT)) {
            g_assert(arguments);
            inputs[i] = arguments[node->symbol.index];
        } else if (node->op == BRIO_OP_LEAF) {
            inputs[i] = brio_track_uniform(evaluation, &node->symbol, own);
        } else if (evaluator->inputs[i].arguments) {
            brio_tracked at[3] = {{0}};
            brio_tracked components[BRIO_MAX_ENTRIES];
            brio_point_evaluate(evaluator->inputs[i].arguments, evaluation, point, arguments, at);
            brio_call_derivative(evaluation, &node->symbol, at, components);
            for (int same = i; same < MIN(program->input_count, i + USUAL_INPUTS + 1); same++)
                if (evaluator->inputs[same].first_component == i)
                    inputs[same] = components[program->steps[same].node->symbol.index];
        }
    }
}

/* The chain rule: the gradient of root r is the sum over the inputs i of dr/di times the gradient of i. */
static void chain(BrioPointEvaluator *evaluator, BrioEvaluation *evaluation, const brio_tracked *inputs,
                  brio_tracked *results)
{
    GError *error = NULL;
    BrioTape *tape = &evaluation->tape;
    const unsigned traits = brio_tracked_traits(evaluation);
    Compiled *derivatives = &evaluator->derivatives[(traits & BRIO_USES_PARAMETER) != 0];
    if (!derivatives->program && !compile_derivatives(evaluator, traits, derivatives, &error)) {
        brio_tape_fail(tape, error);
        return;
    }
    const BrioProgram *program = derivatives->program;
    BrioMachine *machine = derivatives->machine;
    g_assert(program);
    for (int i = 0; i < program->input_count; i++)
        *brio_machine_input(machine, i) = inputs[derivatives->sources[i]].value;
    brio_machine_run(machine);

    const int input_count = evaluator->values.program->input_count;
    BrioNode zero = evaluator->owner->model->pool->zero;
    g_autofree brio_tracked *operands = g_new(brio_tracked, input_count);
    g_autofree double *partials = g_new(double, input_count);
    for (int r = 0; r < evaluator->count; r++) {
        int count = 0;
        for (int i = 0; i < input_count; i++) {
            const int output = i * evaluator->count + r;
            if (!inputs[i].gradient || program->steps[program->outputs[output]].node == zero)
                continue;
            operands[count] = inputs[i];
            partials[count++] = *brio_machine_output(machine, output);
        }
        results[r] = brio_chain(&tape->abi, results[r].value, count, operands, partials);
    }
}

void brio_point_evaluate(BrioPointEvaluator *evaluator, BrioEvaluation *evaluation,
                         const BrioCellPoint *point, const brio_tracked *arguments, brio_tracked *results)
{
    const BrioProgram *program = evaluator->values.program;
    BrioMachine *machine = evaluator->values.machine;
    brio_tracked usual[USUAL_INPUTS];
    g_autofree brio_tracked *many =
        program->input_count > USUAL_INPUTS ? g_new(brio_tracked, program->input_count) : NULL;
    brio_tracked *inputs = many ? many : usual;

    /* Reading an input may come back to this very evaluator, so its machine is filled only afterwards. */
    read_inputs(evaluator, evaluation, point, arguments, inputs);
    bool has_gradient = false;
    for (int i = 0; i < program->input_count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): a call sets all its components */
        *brio_machine_input(machine, i) = inputs[i].value;
        has_gradient |= inputs[i].gradient != NULL;
    }
    brio_machine_run(machine);
    bool needs_chain_rule = false;
    for (int r = 0; r < evaluator->count; r++) {
        const int step = program->outputs[r];
        const bool is_input = step < program->input_count;
        results[r] = is_input ? inputs[step] : brio_constant(*brio_machine_output(machine, r));
        needs_chain_rule |= !is_input && program->steps[step].node->op != BRIO_OP_NUMBER;
    }
    if (has_gradient && needs_chain_rule)
        chain(evaluator, evaluation, inputs, results);
}

brio_tracked brio_evaluate_at(BrioEvaluation *evaluation, BrioNode root, const BrioCellPoint *point)
{
    brio_tracked result = {0};
    brio_point_evaluate(brio_point_evaluator_for(evaluation->evaluators, 1, &root), evaluation, point, NULL,
                        &result);
    return result;
}
