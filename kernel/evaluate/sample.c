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

static void sample_patch(BrioEvaluation *evaluation, const BrioPatch *patch, const BrioProgram *program,
                         const BrioCalls *calls, BrioCellVisitor *visit, void *data)
{
    const int width = evaluation->model->lanes->width;
    const int count = program->output_count;
    const BrioQuadrature *points = patch->points[0];
    const int cell_count = (int)patch->cells[0]->len;
    g_autoptr(BrioCellEvaluator) evaluator =
        brio_cell_evaluator_new(evaluation->model->lanes, program, patch, calls);
    g_autoptr(BrioMachine) machine = brio_cell_evaluator_machine(evaluator);
    const size_t call_stride = (size_t)points->count * calls->nodes->len;
    g_autofree brio_tracked *call_results = g_new0(brio_tracked, width * call_stride + 1);
    g_autofree double *values = g_new0(double, (size_t)width * points->count * count);

    for (int first = 0; first < cell_count && !evaluation->tape.error; first += width) {
        const int used = MIN(width, cell_count - first);
        const brio_tracked *batch_calls[BRIO_MAX_LANES];
        for (int lane = 0; lane < width; lane++)
            batch_calls[lane] = call_results + MIN(lane, used - 1) * call_stride;
        for (int lane = 0; lane < used; lane++)
            brio_calls_evaluate(calls, evaluation, patch, first + lane, call_results + lane * call_stride);
        brio_cells_evaluate(evaluator, evaluation, machine, (BrioCellRun){first, used}, batch_calls);

        for (int r = 0; r < count; r++) {
            const double *output = brio_machine_output(machine, r);
            for (int q = 0; q < points->count; q++)
                for (int lane = 0; lane < used; lane++)
                    values[((size_t)lane * points->count + q) * count + r] = output[q * width + lane];
        }
        for (int lane = 0; lane < used; lane++)
            visit(data, patch, first + lane, values + (size_t)lane * points->count * count);
    }
}

bool brio_sample(BrioEvaluation *evaluation, const GPtrArray *patches, int count, const BrioNode *roots,
                 BrioCellVisitor *visit, void *data, GError **error)
{
    const BrioProgram *program = brio_program_for(evaluation->evaluators->programs, count, roots);
    if (patches->len > 0 && !require_inputs(evaluation, program, error))
        return false;
    const BrioCalls calls = brio_calls_under(evaluation->evaluators, count, roots);
    BRIO_FOR_EACH (const BrioPatch, patch, patches)
        sample_patch(evaluation, patch, program, &calls, visit, data);
    g_ptr_array_unref(calls.nodes);
    return brio_tape_check(&evaluation->tape, error);
}

static void collect_at_nodes(void *data, const BrioPatch *patch, int index, const double *values)
{
    const Collection *collection = data;
    const BrioSpace *space = collection->space;
    const int cell = brio_patch_cell(patch, 0, index);
    for (int a = 0; a < patch->points[0]->count; a++) {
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
    g_autoptr(GPtrArray) patches = brio_node_patches(space->forest, space->subdomain, space->element, false);
    Collection collection = {count, g_new0(double, (size_t)count * space->node_count), space};
    if (!brio_sample(evaluation, patches, count, roots, collect_at_nodes, &collection, error))
        g_clear_pointer(&collection.values, g_free);
    return collection.values;
}
