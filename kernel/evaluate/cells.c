/* Filling a program's inputs for a batch of cells: gathering dofs, and interpolating them. */
#include "evaluate/cells.h"

#include "model/symbols.h"
#include "state/history.h"

/* Between cells, the position is taken this fraction of the way to the centre. So a formula that jumps at the
 * face, such as x < 1/2, has on each side the value of that side. */
static const double INWARDS = 1e-11;

typedef struct {
    int index; /* among the program's */
    BrioNode node;
    double *table; /* of a field on a mesh */
    int call;
} Input;

struct BrioCellEvaluator {
    const BrioLanes *lanes;
    const BrioProgram *program;
    const BrioPatch *patch;
    int call_count;
    Input *inputs; /* those that interpolate the same dofs follow each other */
};

BrioCalls brio_calls_under(BrioEvaluators *evaluators, int count, const BrioNode *roots)
{
    const BrioProgram *program = brio_program_for(evaluators->programs, count, roots);
    BrioCalls calls = {g_ptr_array_new(), NULL};
    for (int i = 0; i < program->input_count; i++)
        if (program->steps[i].node->op == BRIO_OP_CALL)
            g_ptr_array_add(calls.nodes, (gpointer)program->steps[i].node);
    if (calls.nodes->len)
        calls.evaluator =
            brio_point_evaluator_for(evaluators, (int)calls.nodes->len, (const BrioNode *)calls.nodes->pdata);
    return calls;
}

void brio_calls_evaluate(const BrioCalls *calls, BrioEvaluation *evaluation, const BrioPatch *patch,
                         int index, brio_tracked *results)
{
    for (int q = 0; calls->evaluator && q < patch->points[0]->count; q++) {
        BrioCellPoint point[2];
        brio_patch_point(patch, index, q, point);
        brio_point_evaluate(calls->evaluator, evaluation, point, NULL,
                            results + (size_t)q * calls->nodes->len);
    }
}

double *brio_leaf_tabulate(const BrioSymbol *symbol, const BrioPatch *patch, bool weighted)
{
    const BrioField *field = symbol->owner;
    const BrioQuadrature *own = patch->points[symbol->side];
    const bool is_place =
        (field == field->mesh->reference || field == field->mesh->position) && brio_symbol_order(symbol) == 0;
    const double inwards = patch->points[1] && is_place ? INWARDS : 0;
    g_autoptr(BrioQuadrature) points = brio_quadrature_new(own->cell, own->face, own->count);
    for (int q = 0; q < own->count; q++) {
        points->weights[q] = patch->points[0]->weights[q];
        for (int k = 0; k < 3; k++)
            points->points[q][k] = own->points[q][k] + inwards * (own->cell->centre[k] - own->points[q][k]);
    }
    return brio_basis_tabulate(brio_element_on(field->element, own->cell), points, symbol->derivative,
                               symbol->axis, weighted);
}

/* Equal for the inputs that are interpolated from the same dofs. */
static int source_of(BrioNode node)
{
    const BrioField *field = brio_leaf_field(node);
    const int version = brio_is_leaf(node, BRIO_LEAF_TEST) ? 3 : node->symbol.time_order;
    return field
               ? (field->index * BRIO_MAX_ENTRIES + node->symbol.index) * 8 + 2 * version + node->symbol.side
               : -1;
}

static int compare_sources(const void *a, const void *b)
{
    return source_of(((const Input *)a)->node) - source_of(((const Input *)b)->node);
}

BrioCellEvaluator *brio_cell_evaluator_new(const BrioLanes *lanes, const BrioProgram *program,
                                           const BrioPatch *patch, const BrioCalls *calls)
{
    Input *inputs = g_new0(Input, program->input_count + 1);
    for (int i = 0; i < program->input_count; i++) {
        BrioNode node = program->steps[i].node;
        const BrioField *field = brio_leaf_field(node);
        guint call = 0;
        if (node->op == BRIO_OP_CALL)
            g_ptr_array_find(calls->nodes, node, &call);
        inputs[i] = (Input){.index = i, .node = node, .call = (int)call};
        if (field && field->mesh)
            inputs[i].table = brio_leaf_tabulate(&node->symbol, patch, false);
    }
    qsort(inputs, program->input_count, sizeof(Input), compare_sources);
    const BrioCellEvaluator evaluator = {lanes, program, patch, (int)calls->nodes->len, inputs};
    return g_memdup2(&evaluator, sizeof evaluator);
}

void brio_cell_evaluator_free(BrioCellEvaluator *evaluator)
{
    for (int i = 0; i < evaluator->program->input_count; i++)
        g_free(evaluator->inputs[i].table);
    g_free(evaluator->inputs);
    g_free(evaluator);
}

BrioMachine *brio_cell_evaluator_machine(const BrioCellEvaluator *evaluator)
{
    return brio_machine_new(evaluator->program, evaluator->lanes,
                            evaluator->patch->points[0]->count * evaluator->lanes->width);
}

static const double *dofs_of(const BrioEvaluation *evaluation, const BrioSymbol *symbol)
{
    return symbol->kind == BRIO_LEAF_TEST ? evaluation->tests : evaluation->state->values;
}

/* A dof, or the time derivative of it that the symbol asks for. */
static double value_of(const BrioEvaluation *evaluation, const BrioSymbol *symbol, int dof)
{
    if (symbol->time_order == 0)
        return dofs_of(evaluation, symbol)[dof];
    return evaluation->is_initial
               ? 0
               : brio_state_rate(evaluation->state, symbol->owner, dof, symbol->time_order);
}

/* Stores the `count` coefficients of the reference shape functions, [node][lane]. */
static void gather(const BrioCellEvaluator *evaluator, const BrioEvaluation *evaluation,
                   const BrioSymbol *symbol, BrioCellRun cells, int count, double *coefficients)
{
    const BrioField *field = symbol->owner;
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    const int first = brio_layout_dof(evaluation->layout, field, 0, symbol->index);
    const double *values = dofs_of(evaluation, symbol) + first;
    const int width = evaluator->lanes->width;
    g_assert(count > 0);
    const int stride = field->components;
    for (int lane = 0; lane < width; lane++) {
        const int cell = brio_run_cell(evaluator->patch, cells, symbol->side, lane);
        const int *nodes = brio_space_nodes(space, cell);
        if (symbol->time_order == 0)
            for (int a = 0; a < count; a++)
                coefficients[a * width + lane] = values[(size_t)nodes[a] * stride];
        else
            for (int a = 0; a < count; a++)
                coefficients[a * width + lane] = value_of(evaluation, symbol, first + nodes[a] * stride);
        brio_transform_apply(space->transform, cell, count, coefficients + lane, width);
    }
}

void brio_cells_evaluate(const BrioCellEvaluator *evaluator, const BrioEvaluation *evaluation,
                         BrioMachine *machine, BrioCellRun cells, const brio_tracked *const *calls)
{
    _Alignas(BRIO_MAX_LANES * sizeof(double)) double coefficients[BRIO_MAX_FUNCTIONS * BRIO_MAX_LANES];
    const int width = evaluator->lanes->width;
    const int point_count = evaluator->patch->points[0]->count;
    for (int i = 0; i < evaluator->program->input_count; i++) {
        const Input *input = &evaluator->inputs[i];
        const BrioSymbol *symbol = &input->node->symbol;
        const BrioField *field = brio_leaf_field(input->node);
        double *numbers = brio_machine_input(machine, input->index);
        if (field && field->mesh) {
            const int count =
                brio_element_on(field->element, evaluator->patch->points[symbol->side]->cell)->abi.count;
            if (i == 0 || source_of(input[-1].node) != source_of(input->node))
                gather(evaluator, evaluation, symbol, cells, count, coefficients);
            evaluator->lanes->interpolate(point_count, count, input->table, coefficients, numbers);
        } else if (input->node->op == BRIO_OP_CALL) {
            for (int q = 0; q < point_count; q++)
                for (int lane = 0; lane < width; lane++)
                    numbers[q * width + lane] = calls[lane][q * evaluator->call_count + input->call].value;
        } else {
            BrioCellPoint point[2];
            brio_patch_point(evaluator->patch, cells.first, 0, point);
            const double value =
                field ? value_of(evaluation, symbol, brio_layout_dof(evaluation->layout, field, 0, 0))
                      : brio_read_uniform(evaluation, symbol, &point[symbol->side]);
            for (int at = 0; at < point_count * width; at++)
                numbers[at] = value;
        }
    }
    brio_machine_run(machine);
}
