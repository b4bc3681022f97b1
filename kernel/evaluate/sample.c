/* Sampling expressions over cells, a batch at a time. */
#include "evaluate/sample.h"

#include "evaluate/cells.h"
#include "model/symbols.h"

#include <string.h>

typedef struct {
    size_t stride;
    double *values;
    const BrioSpace *space;
} Collection;

static bool require_inputs(BrioEvaluation *evaluation, const BrioProgram *program, GError **error)
{
    for (int i = 0; i < program->input_count; i++) {
        const BrioField *field = brio_leaf_field(program->steps[i].node);
        if (field && !brio_evaluation_require_all(evaluation, field, error))
            return false;
    }
    return true;
}

bool brio_sample(BrioEvaluation *evaluation, const BrioQuadrature *points, const GArray *cells, int count,
                 const BrioNode *roots, BrioCellVisitor *visit, void *data, GError **error)
{
    const BrioProgram *program = brio_program_for(evaluation->evaluators->programs, count, roots);
    if (cells->len == 0)
        return true;
    if (!require_inputs(evaluation, program, error))
        return false;
    const int width = evaluation->model->lanes->width;
    const BrioCalls calls = brio_calls_under(evaluation->evaluators, count, roots);
    g_autoptr(BrioCellEvaluator) evaluator =
        brio_cell_evaluator_new(evaluation->model->lanes, program, points, &calls);
    g_autoptr(BrioMachine) machine = brio_cell_evaluator_machine(evaluator);
    const size_t call_stride = (size_t)points->count * calls.nodes->len;
    g_autofree brio_tracked *call_results = g_new0(brio_tracked, width * call_stride + 1);
    g_autofree double *values = g_new0(double, (size_t)width * points->count * count);

    for (int first = 0; first < (int)cells->len && !evaluation->tape.error; first += width) {
        /* Lanes past those that are used repeat the last cell. */
        const int used = MIN(width, (int)cells->len - first);
        int batch[BRIO_MAX_LANES] = {0};
        const brio_tracked *batch_calls[BRIO_MAX_LANES];
        for (int lane = 0; lane < width; lane++) {
            batch[lane] = g_array_index(cells, int, first + MIN(lane, used - 1));
            batch_calls[lane] = call_results + MIN(lane, used - 1) * call_stride;
        }
        for (int lane = 0; lane < used; lane++)
            brio_calls_evaluate(&calls, evaluation, batch[lane], points, call_results + lane * call_stride);
        brio_cells_evaluate(evaluator, evaluation, machine, batch, batch_calls);
        for (int r = 0; r < count; r++) {
            const double *output = brio_machine_output(machine, r);
            for (int q = 0; q < points->count; q++)
                for (int lane = 0; lane < used; lane++)
                    values[((size_t)lane * points->count + q) * count + r] = output[q * width + lane];
        }
        for (int lane = 0; lane < used; lane++)
            visit(data, first + lane, batch[lane], values + (size_t)lane * points->count * count);
    }
    g_ptr_array_unref(calls.nodes);
    return brio_tape_check(&evaluation->tape, error);
}

static void collect(void *data, int index, G_GNUC_UNUSED int cell, const double *values)
{
    const Collection *collection = data;
    memcpy(collection->values + index * collection->stride, values, collection->stride * sizeof(double));
}

double *brio_sample_all(BrioEvaluation *evaluation, const BrioQuadrature *points, const GArray *cells,
                        int count, const BrioNode *roots, GError **error)
{
    const size_t stride = (size_t)points->count * count;
    Collection collection = {stride, g_new0(double, stride * cells->len + 1), NULL};
    if (!brio_sample(evaluation, points, cells, count, roots, collect, &collection, error))
        g_clear_pointer(&collection.values, g_free);
    return collection.values;
}

static void collect_at_nodes(void *data, G_GNUC_UNUSED int index, int cell, const double *values)
{
    const Collection *collection = data;
    const BrioSpace *space = collection->space;
    for (int a = 0; a < space->basis->abi.count; a++) {
        const int node = brio_space_nodes(space, cell)[a];
        if (node == 0 || space->owner_cells[node] != cell || space->owner_nodes[node] != a)
            continue;
        for (size_t r = 0; r < collection->stride; r++)
            collection->values[node * collection->stride + r] = values[a * collection->stride + r];
    }
}

double *brio_sample_nodes(BrioEvaluation *evaluation, const BrioSpace *space, int count,
                          const BrioNode *roots, GError **error)
{
    g_autoptr(BrioQuadrature) points = brio_basis_nodes(space->basis);
    g_autoptr(GArray) cells = brio_forest_cells(space->forest, space->subdomain, -1);
    Collection collection = {count, g_new0(double, (size_t)count * space->node_count), space};
    if (!brio_sample(evaluation, points, cells, count, roots, collect_at_nodes, &collection, error))
        g_clear_pointer(&collection.values, g_free);
    return collection.values;
}
