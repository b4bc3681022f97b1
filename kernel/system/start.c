/* The initial state: fields from their formulas, and nodes from their meshes. */
#include "model/frame.h"
#include "system/probe.h"
#include "system/sweep.h"

#include <string.h>

void brio_system_hang(BrioSystem *system, const BrioField *field, int level)
{
    const BrioSpace *space = system->slices[field->index].space;
    double *values = system->store.levels[level];
    for (guint i = 0; space && i < space->hanging->len; i++) {
        const BrioHanging *hanging = &g_array_index(space->hanging, BrioHanging, i);
        const BrioMaster *masters = &g_array_index(space->masters, BrioMaster, hanging->first_master);
        for (int c = 0; c < field->components; c++) {
            double sum = 0;
            for (int m = 0; m < hanging->master_count; m++)
                sum += masters[m].weight * values[brio_value_index(system, field, masters[m].node, c)];
            values[brio_value_index(system, field, hanging->node, c)] = sum;
        }
    }
}

/* Sets the nodal values of one kind: plain values, or the derivative that `tag` has the bits of. */
static bool interpolate_kind(BrioSystem *system, const BrioField *field, int tag, GError **error)
{
    const BrioSpace *space = system->slices[field->index].space;
    const int derivative[3] = {tag & 1, tag >> 1 & 1, tag >> 2};
    BrioNode formulas[BRIO_MAX_COMPONENTS];
    for (int c = 0; c < field->components; c++)
        if (!(formulas[c] = brio_local_derivative(system->model, field->initial[c], derivative, error)))
            return false;
    g_autofree double *values =
        brio_sample_nodes(system, field->mesh, space, field->components, formulas, error);
    for (int node = 1; values && node < space->node_count; node++)
        for (int c = 0; c < field->components && space->basis->patterns[space->owner_nodes[node]].tag == tag;
             c++)
            system->store.levels[0][brio_value_index(system, field, node, c)] =
                values[(size_t)node * field->components + c] /
                brio_space_scale(space, space->owner_cells[node], derivative);
    return values != NULL;
}

static bool interpolate(BrioSystem *system, const BrioField *field, GError **error)
{
    const BrioSlice *slice = &system->slices[field->index];
    bool is_zero = true;
    for (int c = 0; c < field->components; c++)
        is_zero &= field->initial[c] == system->model->pool->zero;
    memset(system->store.levels[0] + slice->first, 0, slice->count * sizeof(double));
    unsigned tags = 0;
    for (int a = 0; a < field->basis->abi.count && !is_zero; a++)
        tags |= 1U << field->basis->patterns[a].tag;
    for (int tag = 0; tags >> tag; tag++)
        if (tags >> tag & 1 && !interpolate_kind(system, field, tag, error))
            return false;
    return true;
}

static bool check_finite(BrioSystem *system, const BrioField *field, GError **error)
{
    const BrioSlice *slice = &system->slices[field->index];
    for (int value = slice->first; value < slice->first + slice->count; value++)
        if (!isfinite(system->store.levels[0][value])) {
            g_autofree char *what = brio_system_describe_value(system, value);
            return brio_give_up(error, "%s: the initial value of %s is %g. Check the formula there.",
                                brio_options_place(field->options, "initial"), what,
                                system->store.levels[0][value]);
        }
    return true;
}

static bool start_moving_mesh(BrioSystem *system, const BrioMesh *mesh, GError **error)
{
    if (!brio_system_require(system, mesh->reference, error))
        return false;
    const BrioSlice *slice = &system->slices[mesh->position->index];
    double *values = system->store.levels[0];
    memcpy(values + slice->first, values + system->slices[mesh->reference->index].first,
           slice->count * sizeof(double));
    return brio_system_place_moving(system, mesh, true, error);
}

bool brio_system_start_field(BrioSystem *system, const BrioField *field, GError **error)
{
    if (field->kind == BRIO_FIELD_POSITION)
        return start_moving_mesh(system, field->mesh, error);
    if (!field->mesh) {
        const brio_tracked value = field->quantity ? brio_quantity_evaluate(system, field)
                                                   : brio_probe_once(system, field->initial[0], NULL);
        system->store.levels[0][system->slices[field->index].first] = value.value;
        return brio_tape_check(&system->tape, error) &&
               (field->quantity || check_finite(system, field, error));
    }
    const bool is_reference = field->kind == BRIO_FIELD_REFERENCE;
    if (is_reference && !brio_system_place_reference(system, field->mesh, error))
        return false;
    if (!is_reference && !(interpolate(system, field, error) && check_finite(system, field, error)))
        return brio_options_blame(field->options, "initial", error);
    brio_system_hang(system, field, 0);
    return true;
}

/* Starts afresh, at a time, the fields of one kind or of all the others. */
static bool restart(BrioSystem *system, double time, bool references, GError **error)
{
    const GPtrArray *fields = system->model->fields;
    BrioMoment *now = &system->model->clock->now;
    const double present = now->time;
    now->time = time;
    system->mode = BRIO_STARTING;
    brio_system_forget_positions(system, references);
    for (guint i = 0; i < fields->len; i++)
        if (references || ((BrioField *)fields->pdata[i])->kind != BRIO_FIELD_REFERENCE)
            system->slices[i].stage = BRIO_UNTOUCHED;

    bool started = true;
    for (guint i = 0; started && i < fields->len; i++) {
        const BrioField *field = fields->pdata[i];
        const bool is_measured = field->quantity && !field->quantity->is_solved;
        if (field->components && !is_measured && (field->kind == BRIO_FIELD_REFERENCE) == references)
            started = brio_system_require(system, field, error);
    }
    now->time = present;
    brio_system_freeze(system);
    return started;
}

void brio_system_freeze(BrioSystem *system)
{
    system->mode = BRIO_FROZEN;
    system->is_measured = false;
    for (guint i = 0; i < system->model->fields->len; i++)
        system->slices[i].stage = BRIO_DONE;
    brio_system_forget_positions(system, false);
}

bool brio_system_evaluate_initial(BrioSystem *system, double time, GError **error)
{
    brio_store_outdate(&system->store, true);
    return restart(system, time, false, error);
}

bool brio_system_reshape(BrioSystem *system, GError **error)
{
    const BrioModel *model = system->model;
    bool is_needed = false;
    for (guint i = 0; i < model->meshes->len; i++)
        is_needed |= brio_options_traits(((BrioMesh *)model->meshes->pdata[i])->instance->options) &
                     BRIO_USES_PARAMETER;
    brio_store_outdate(&system->store, true);
    system->shape_count++;
    if (!is_needed)
        return true;

    double *values = system->store.levels[0];
    g_autofree double *kept = g_memdup2(values, system->store.count * sizeof(double));
    const bool placed = restart(system, model->clock->start, true, error);
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioSlice *slice = &system->slices[i];
        if (((BrioField *)model->fields->pdata[i])->kind != BRIO_FIELD_REFERENCE)
            memcpy(values + slice->first, kept + slice->first, slice->count * sizeof(double));
    }
    return placed;
}
