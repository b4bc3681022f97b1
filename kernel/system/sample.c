/* Sampling expressions over cells, for initial values, quantities, estimates and output. */
#include "system/sweep.h"

#include <string.h>

typedef struct {
    size_t stride;
    double *values;
    const BrioSpace *space;
} Collection;

/* Makes sure that the values of the program's fields stand in the store. */
static bool require_inputs(BrioSystem *system, const BrioProgram *program, GError **error)
{
    for (int i = 0; i < program->input_count; i++) {
        BrioNode node = program->steps[i].node;
        if (node->op != BRIO_OP_LEAF || node->symbol.kind != BRIO_LEAF_FIELD)
            continue;
        const BrioField *field = node->symbol.owner;
        if (!brio_system_require(system, field, error))
            return false;
        const BrioSlice *slice = &system->slices[field->index];
        for (int value = slice->first; system->mode == BRIO_LIVE && value < slice->first + slice->count;
             value++)
            if (brio_store_dependent(&system->store, value))
                brio_store_read(&system->store, &system->tape, value);
    }
    return true;
}

bool brio_sample(BrioSystem *system, const BrioRule *rule, const GArray *cells, int count,
                 const BrioNode *roots, BrioVisitor *visit, void *data, GError **error)
{
    const BrioProgram *program = brio_program_for(system->model->pool, count, roots);
    if (cells->len == 0 || !require_inputs(system, program, error))
        return cells->len == 0;
    const int width = system->model->lanes->width;
    const BrioCalls calls = brio_calls_under(system->model, count, roots);
    g_autoptr(BrioSweep) sweep = brio_sweep_new(system, program, rule, &calls);
    g_autoptr(BrioMachine) machine = brio_sweep_machine(sweep);
    const size_t call_stride = (size_t)rule->count * calls.nodes->len;
    g_autofree brio_tracked *call_results = g_new0(brio_tracked, width * call_stride + 1);
    g_autofree double *values = g_new0(double, (size_t)width * rule->count * count);

    for (int first = 0; first < (int)cells->len && !system->tape.error; first += width) {
        const int used = MIN(width, (int)cells->len - first);
        int batch[BRIO_MAX_LANES] = {0};
        const brio_tracked *batch_calls[BRIO_MAX_LANES];
        for (int lane = 0; lane < width; lane++) {
            batch[lane] = g_array_index(cells, int, first + MIN(lane, used - 1));
            batch_calls[lane] = call_results + MIN(lane, used - 1) * call_stride;
            if (lane < used)
                brio_calls_evaluate(&calls, system, batch[lane], rule, call_results + lane * call_stride);
        }
        brio_sweep_run(sweep, machine, batch, batch_calls);
        for (int r = 0; r < count; r++) {
            const double *output = brio_machine_output(machine, r);
            for (int q = 0; q < rule->count; q++)
                for (int lane = 0; lane < used; lane++)
                    values[((size_t)lane * rule->count + q) * count + r] = output[q * width + lane];
        }
        for (int lane = 0; lane < used; lane++)
            visit(data, first + lane, batch[lane], values + (size_t)lane * rule->count * count);
    }
    g_ptr_array_unref(calls.nodes);
    return brio_tape_check(&system->tape, error);
}

static void collect(void *data, int index, int cell, const double *values)
{
    (void)cell;
    const Collection *collection = data;
    memcpy(collection->values + index * collection->stride, values, collection->stride * sizeof(double));
}

double *brio_sample_all(BrioSystem *system, const BrioRule *rule, const GArray *cells, int count,
                        const BrioNode *roots, GError **error)
{
    const size_t stride = (size_t)rule->count * count;
    g_autofree double *values = g_new0(double, cells->len *stride + 1);
    Collection collection = {stride, values, NULL};
    return brio_sample(system, rule, cells, count, roots, collect, &collection, error)
               ? g_steal_pointer(&values)
               : NULL;
}

static void collect_at_nodes(void *data, int index, int cell, const double *values)
{
    (void)index;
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

double *brio_sample_nodes(BrioSystem *system, const BrioMesh *mesh, const BrioSpace *space, int count,
                          const BrioNode *roots, GError **error)
{
    g_autoptr(BrioRule) rule = brio_basis_nodes(space->basis);
    g_autoptr(GArray) cells = brio_system_cells(system, mesh, space->part, -1);
    g_autofree double *values = g_new0(double, (size_t)space->node_count *count);
    Collection collection = {count, values, space};
    return brio_sample(system, rule, cells, count, roots, collect_at_nodes, &collection, error)
               ? g_steal_pointer(&values)
               : NULL;
}
