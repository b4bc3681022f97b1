/* Laying a model out on its forests, piece by piece as each is needed. */
#include "system/system.h"

#include "system/assembly.h"
#include "system/probe.h"

#include <string.h>

static BrioSystem *allocate(BrioModel *model)
{
    BrioSystem *system = g_rc_box_new0(BrioSystem);
    system->model = model;
    system->layers = g_new0(BrioLayer, model->meshes->len);
    system->slices = g_new0(BrioSlice, model->fields->len);
    for (guint i = 0; i < model->meshes->len; i++) {
        system->layers[i].spaces = g_ptr_array_new_with_free_func((GDestroyNotify)brio_space_free);
        for (int reference = 0; reference < 2; reference++)
            system->layers[i].locators[reference] =
                g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)brio_locator_free);
    }
    brio_store_start(&system->store);
    brio_tape_start(&system->tape, system);
    return system;
}

static void clear(gpointer data)
{
    BrioSystem *system = data;
    brio_assembly_free(system->assembly);
    for (guint i = 0; i < system->model->meshes->len; i++) {
        BrioLayer *layer = &system->layers[i];
        for (int reference = 0; reference < 2; reference++)
            g_hash_table_unref(layer->locators[reference]);
        g_ptr_array_unref(layer->spaces);
        g_free(layer->extents);
        brio_forest_free(layer->forest);
    }
    g_free(system->layers);
    g_free(system->slices);
    brio_store_clear(&system->store);
    brio_tape_clear(&system->tape);
}

BrioSystem *brio_system_ref(BrioSystem *system)
{
    return g_rc_box_acquire(system);
}

void brio_system_unref(BrioSystem *system)
{
    g_rc_box_release_full(system, clear);
}

BrioSystem *brio_system_read(BrioModel *model, GError **error)
{
    g_autoptr(BrioSystem) system = allocate(model);
    model->probes = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)brio_probe_free);
    model->evaluators = (BrioEvaluators){brio_evaluate_formula, brio_evaluate_field, &system->tape};
    return brio_model_read(model, error) ? g_steal_pointer(&system) : NULL;
}

BrioSystem *brio_system_new(BrioModel *model, const GPtrArray *splits, GError **error)
{
    g_autoptr(BrioSystem) system = allocate(model);
    for (guint i = 0; i < model->meshes->len; i++)
        if (!(system->layers[i].forest =
                  brio_forest_new(((BrioMesh *)model->meshes->pdata[i])->coarse, splits->pdata[i], error)))
            return NULL;
    return g_steal_pointer(&system);
}

static bool require_forest(BrioSystem *system, BrioMesh *mesh, GError **error)
{
    BrioLayer *layer = &system->layers[mesh->index];
    if (!brio_mesh_read(system->model, mesh, error))
        return false;
    if (!layer->forest)
        layer->forest = brio_forest_new_even(mesh->coarse, mesh->refine, error);
    return layer->forest || brio_options_blame(mesh->instance->options, "refine", error);
}

static const BrioSpace *find_space(BrioSystem *system, const BrioField *field)
{
    BrioLayer *layer = &system->layers[field->mesh->index];
    const BrioCoarse *coarse = field->mesh->coarse;
    const bool periodic = field->kind == BRIO_FIELD_PLAIN && coarse->images->len > 0;
    for (guint i = 0; i < layer->spaces->len; i++) {
        const BrioSpace *space = layer->spaces->pdata[i];
        if (space->basis == field->basis && space->periodic == periodic &&
            space->part->of_faces == field->part->of_faces &&
            memcmp(space->part->members, field->part->members, coarse->cell_count) == 0)
            return space;
    }
    BrioSpace *space =
        brio_space_new(layer->forest, field->basis, field->part, periodic,
                       field->basis->has_derivatives ? (const double(*)[3])layer->extents : NULL);
    g_ptr_array_add(layer->spaces, space);
    return space;
}

bool brio_system_lay_out(BrioSystem *system, const BrioField *field, GError **error)
{
    BrioSlice *slice = &system->slices[field->index];
    if (slice->count)
        return true;
    if (field->mesh && !require_forest(system, field->mesh, error))
        return false;
    if (field->mesh && field->basis->has_derivatives &&
        !brio_system_require(system, field->mesh->reference, error))
        return false;
    const double most =
        field->mesh ? (double)brio_system_forest(system, field->mesh)->cell_count * field->basis->abi.count
                    : 1;
    if (most < G_MAXINT)
        slice->space = field->mesh ? find_space(system, field) : NULL;
    const double count =
        most < G_MAXINT ? (slice->space ? slice->space->node_count : 1) * (double)field->components : most;
    if (system->store.count + count > 0.9 * G_MAXINT)
        return brio_refuse(error, field->section->place,
                           "with %s the problem has over 2^31 values. Use a coarser mesh.", field->name);
    slice->count = (int)count;
    slice->first = brio_store_grow(&system->store, slice->count);
    return true;
}

bool brio_system_require(BrioSystem *system, const BrioField *field, GError **error)
{
    BrioSlice *slice = &system->slices[field->index];
    if (slice->stage == BRIO_DONE || system->mode == BRIO_LIVE)
        return true;
    if (slice->stage == BRIO_BEGUN) /* a field that moves its mesh is started on the reference mesh */
        return field->kind == BRIO_FIELD_POSITION ||
               brio_refuse(error, field->section->place,
                           "%s, or its initial value, is defined by itself. Break the cycle.", field->name);
    if (!brio_field_read(system->model, (BrioField *)field, error) ||
        !brio_system_lay_out(system, field, error))
        return false;
    if (field->mesh && field->kind == BRIO_FIELD_PLAIN &&
        !brio_system_require(system, field->mesh->position, error))
        return false;
    if (slice->stage == BRIO_DONE) /* the mesh's motion has needed it meanwhile */
        return true;
    slice->stage = BRIO_BEGUN;
    const bool started = brio_system_start_field(system, field, error);
    slice->stage = started ? BRIO_DONE : BRIO_UNTOUCHED;
    return started;
}

static bool lay_out_all(BrioSystem *system, GError **error)
{
    const BrioModel *model = system->model;
    for (guint i = 0; i < model->meshes->len; i++)
        if (!brio_system_require(system, ((BrioMesh *)model->meshes->pdata[i])->reference, error))
            return false;
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioField *field = model->fields->pdata[i];
        if (field->components && !brio_system_lay_out(system, field, error))
            return false;
    }
    return true;
}

bool brio_system_complete(BrioSystem *system, GError **error)
{
    BrioClock *clock = system->model->clock;
    BRIO_TIMED(&system->model->host.workplace->report, BRIO_PHASE_MESH);
    const double time = clock->now.time;
    clock->now.time = clock->start;
    const bool complete = lay_out_all(system, error) && brio_system_apply_conditions(system, error) &&
                          brio_system_number(system, error);
    clock->now.time = time;
    if (complete)
        brio_store_add_history(&system->store, clock->past_count);
    return complete;
}

int brio_system_cell_count(const BrioSystem *system)
{
    int count = 0;
    for (guint i = 0; i < system->model->meshes->len; i++)
        count += system->layers[i].forest->cell_count;
    return count;
}

GArray *brio_system_cells(const BrioSystem *system, const BrioMesh *mesh, const BrioPart *part, int face)
{
    const BrioForest *forest = brio_system_forest(system, mesh);
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(int));
    for (int cell = 0; cell < forest->cell_count; cell++) {
        const unsigned membership = brio_forest_membership(forest, part, cell);
        if (face < 0 ? membership : membership >> face & 1)
            g_array_append_val(cells, cell);
    }
    return cells;
}

BrioPlace brio_node_place(const BrioSpace *space, int node)
{
    const double *local = space->basis->abi.nodes[space->owner_nodes[node]].local;
    return (BrioPlace){space->owner_cells[node], -1, {local[0], local[1], local[2]}};
}

bool brio_system_locate(BrioSystem *system, const BrioMesh *mesh, const BrioPart *part, bool reference,
                        const double *point, BrioPlace *place, double slopes[3][3], GError **error)
{
    reference |= mesh->position == mesh->reference;
    const BrioField *nodes = reference ? mesh->reference : mesh->position;
    const BrioSlice *slice = &system->slices[nodes->index];
    GHashTable *locators = system->layers[mesh->index].locators[reference];
    BrioLocator *locator = g_hash_table_lookup(locators, part);
    if (!locator) {
        if (!brio_system_require(system, nodes, error))
            return false;
        for (int i = 0; system->mode == BRIO_LIVE && !reference && i < slice->count; i++)
            brio_store_read(&system->store, &system->tape, slice->first + i);
        locator =
            brio_locator_new(slice->space, nodes->components, system->store.levels[0] + slice->first, part);
        g_hash_table_insert(locators, (gpointer)part, locator);
    }
    if (brio_locator_find(locator, point, place, slopes))
        return true;
    g_autofree char *text = brio_point_text(point, nodes->components);
    brio_refuse(
        error, NULL,
        "the point %s is outside the mesh, or outside the part of it that is meant. Choose one inside.",
        text);
    if (!reference && system->mode != BRIO_STARTING)
        (*error)->code = BRIO_ERROR_SOLVE; /* the mesh has moved away from it */
    return false;
}

void brio_system_forget_positions(BrioSystem *system, bool all)
{
    for (guint i = 0; i < system->model->meshes->len; i++)
        for (int reference = 0; reference <= all; reference++)
            g_hash_table_remove_all(system->layers[i].locators[reference]);
}
