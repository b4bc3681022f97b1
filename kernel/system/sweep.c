/* Filling a program's inputs for a batch of cells: gathering nodal values and interpolating them. */
#include "system/sweep.h"

#include "system/probe.h"

typedef struct {
    int index; /* among the program's */
    BrioNode node;
    double *table; /* of a field on a mesh */
    int call;
} Input;

struct BrioSweep {
    const BrioSystem *system;
    const BrioLanes *lanes;
    const BrioProgram *program;
    const BrioRule *rule;
    int call_count;
    Input *inputs; /* those that interpolate the same values follow each other */
};

BrioCalls brio_calls_under(BrioModel *model, int count, const BrioNode *roots)
{
    const BrioProgram *program = brio_program_for(model->pool, count, roots);
    BrioCalls calls = {g_ptr_array_new(), NULL};
    for (int i = 0; i < program->input_count; i++)
        if (program->steps[i].node->op == BRIO_OP_CALL)
            g_ptr_array_add(calls.nodes, (gpointer)program->steps[i].node);
    if (calls.nodes->len)
        calls.probe = brio_probe_for(model, (int)calls.nodes->len, (const BrioNode *)calls.nodes->pdata);
    return calls;
}

void brio_calls_evaluate(const BrioCalls *calls, BrioSystem *system, int cell, const BrioRule *rule,
                         brio_tracked *results)
{
    for (int q = 0; calls->probe && q < rule->count; q++) {
        const BrioPlace place = {
            cell, rule->face, {rule->points[q][0], rule->points[q][1], rule->points[q][2]}};
        brio_probe_evaluate(calls->probe, system, &place, NULL, results + (size_t)q * calls->nodes->len);
    }
}

static const BrioField *field_of(BrioNode node)
{
    return node->op == BRIO_OP_LEAF && node->symbol.kind == BRIO_LEAF_FIELD ? node->symbol.owner : NULL;
}

/* Equal for the inputs that are interpolated from the same nodal values. */
static int source_of(BrioNode node)
{
    const BrioField *field = field_of(node);
    return field ? (field->index * BRIO_MAX_COMPONENTS + node->symbol.index) * 3 + node->symbol.time_order
                 : -1;
}

static int compare_sources(const void *a, const void *b)
{
    return source_of(((const Input *)a)->node) - source_of(((const Input *)b)->node);
}

BrioSweep *brio_sweep_new(const BrioSystem *system, const BrioProgram *program, const BrioRule *rule,
                          const BrioCalls *calls)
{
    BrioSweep *sweep = g_new(BrioSweep, 1);
    *sweep = (BrioSweep){system, system->model->lanes,   program,
                         rule,   (int)calls->nodes->len, g_new0(Input, program->input_count + 1)};
    for (int i = 0; i < program->input_count; i++) {
        Input *input = &sweep->inputs[i];
        input->index = i;
        input->node = program->steps[i].node;
        const BrioField *field = field_of(input->node);
        if (field && field->mesh)
            input->table = brio_basis_tabulate(field->basis, rule, input->node->symbol.derivative, false);
        while (input->node->op == BRIO_OP_CALL && calls->nodes->pdata[input->call] != input->node)
            input->call++;
    }
    qsort(sweep->inputs, program->input_count, sizeof(Input), compare_sources);
    return sweep;
}

void brio_sweep_free(BrioSweep *sweep)
{
    if (!sweep)
        return;
    for (int i = 0; i < sweep->program->input_count; i++)
        g_free(sweep->inputs[i].table);
    g_free(sweep->inputs);
    g_free(sweep);
}

BrioMachine *brio_sweep_machine(const BrioSweep *sweep)
{
    return brio_machine_new(sweep->program, sweep->lanes, sweep->rule->count * sweep->lanes->width);
}

static double value_at(const BrioSystem *system, const BrioField *field, int value, int time_order)
{
    const BrioStore *store = &system->store;
    if (time_order == 0)
        return store->levels[0][value];
    if (!store->past[time_order] || system->mode == BRIO_STARTING)
        return 0;
    return field->stepper->weights[time_order].value[0] * store->levels[0][value] +
           store->past[time_order][value];
}

/* Stores coefficients[node][lane]. */
static void gather(const BrioSweep *sweep, const BrioSymbol *symbol, const int *cells, double *coefficients)
{
    const BrioField *field = symbol->owner;
    const BrioSpace *space = sweep->system->slices[field->index].space;
    const int first = brio_value_index(sweep->system, field, 0, symbol->index);
    const double *values = sweep->system->store.levels[0] + first;
    const int width = sweep->lanes->width;
    const int count = space->basis->abi.count;
    const int stride = field->components;
    for (int lane = 0; lane < width; lane++) {
        const int *nodes = brio_space_nodes(space, cells[lane]);
        if (symbol->time_order == 0)
            for (int a = 0; a < count; a++)
                coefficients[a * width + lane] = values[(size_t)nodes[a] * stride];
        else
            for (int a = 0; a < count; a++)
                coefficients[a * width + lane] =
                    value_at(sweep->system, field, first + nodes[a] * stride, symbol->time_order);
        for (int a = 0; space->extents && a < count; a++)
            coefficients[a * width + lane] *=
                brio_space_scale(space, cells[lane], space->basis->abi.nodes[a].derivative);
    }
}

/* An input that is the same at every point. */
static double uniform_value(const BrioSweep *sweep, const BrioSymbol *symbol)
{
    const BrioField *field = symbol->owner;
    if (symbol->kind == BRIO_LEAF_FIELD)
        return value_at(sweep->system, field, sweep->system->slices[field->index].first, symbol->time_order);
    if (symbol->kind == BRIO_LEAF_UNIFORM)
        return *(const double *)symbol->owner;
    return sweep->rule->face < 0
               ? NAN
               : ((const BrioCell *)symbol->owner)->face_normals[sweep->rule->face][symbol->index];
}

void brio_sweep_run(const BrioSweep *sweep, BrioMachine *machine, const int *cells,
                    const brio_tracked *const *calls)
{
    _Alignas(BRIO_MAX_LANES * sizeof(double)) double coefficients[BRIO_MAX_BASIS * BRIO_MAX_LANES];
    const int width = sweep->lanes->width;
    const int point_count = sweep->rule->count;
    for (int i = 0; i < sweep->program->input_count; i++) {
        const Input *input = &sweep->inputs[i];
        double *numbers = brio_machine_input(machine, input->index);
        if (input->table) {
            if (i == 0 || source_of(input[-1].node) != source_of(input->node))
                gather(sweep, &input->node->symbol, cells, coefficients);
            sweep->lanes->interpolate(point_count, field_of(input->node)->basis->abi.count, input->table,
                                      coefficients, numbers);
        } else if (input->node->op == BRIO_OP_CALL) {
            for (int at = 0; at < point_count * width; at++)
                numbers[at] = calls[at % width][at / width * sweep->call_count + input->call].value;
        } else {
            const double value = uniform_value(sweep, &input->node->symbol);
            for (int at = 0; at < point_count * width; at++)
                numbers[at] = value;
        }
    }
    brio_machine_run(machine);
}
