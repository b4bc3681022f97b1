/* Moving all values and all history from one refinement of the meshes to another. */
#include "system/system.h"

#include <string.h>

/* A point just inside the cell, or the face, that has a node. It picks the old cell that has the same. */
static void nudge_inwards(const BrioSpace *space, const BrioPlace *place, int node, double inside[3])
{
    const BrioBasis *basis = space->basis;
    const unsigned faces =
        space->part->of_faces ? brio_forest_membership(space->forest, space->part, place->cell) : 0;
    double centre[3] = {basis->cell->centre[0], basis->cell->centre[1], basis->cell->centre[2]};
    for (int face = 0; faces >> face; face++)
        if (faces >> face & 1 && brio_basis_on_face(basis, space->owner_nodes[node], face)) {
            const double middle[3] = {1. / 3, 1. / 3, 0};
            brio_affine_apply(&basis->cell->face_maps[face], middle, centre);
        }
    for (int k = 0; k < 3; k++)
        inside[k] = place->local[k] + 1e-6 * (centre[k] - place->local[k]);
}

static void transfer_node(BrioSystem *system, const BrioSystem *old, const BrioField *field, const int *match,
                          int node)
{
    const BrioSpace *space = system->slices[field->index].space;
    const BrioSpace *old_space = old->slices[field->index].space;
    BrioPlace place = brio_node_place(space, node);
    double inside[3];
    BrioAffine map;
    nudge_inwards(space, &place, node, inside);
    const int cell = brio_forest_cross(space->forest, old_space->forest, match, place.cell, inside, &map);
    brio_affine_apply(&map, place.local, place.local);

    const int *derivative = space->basis->abi.nodes[space->owner_nodes[node]].derivative;
    const double scale = brio_space_scale(old_space, cell, derivative);
    double weights[BRIO_MAX_BASIS];
    brio_space_weights(old_space, cell, place.local, derivative, weights);
    const int first = brio_value_index(system, field, node, 0);
    for (int level = 0; level < system->store.level_count; level++)
        memset(system->store.levels[level] + first, 0, field->components * sizeof(double));
    for (int a = 0; a < space->basis->abi.count; a++) {
        const int source = brio_value_index(old, field, brio_space_nodes(old_space, cell)[a], 0);
        for (int level = 0; weights[a] != 0 && level < system->store.level_count; level++)
            for (int c = 0; c < field->components; c++)
                system->store.levels[level][first + c] +=
                    weights[a] / scale * old->store.levels[level][source + c];
    }
}

static void transfer_field(BrioSystem *system, const BrioSystem *old, const BrioField *field)
{
    const BrioSlice *slice = &system->slices[field->index];
    if (slice->space) {
        g_autofree int *match =
            brio_forest_match(slice->space->forest, old->slices[field->index].space->forest);
        for (int node = 1; node < slice->space->node_count; node++)
            transfer_node(system, old, field, match, node);
    }
    for (int level = 0; level < system->store.level_count; level++) {
        if (!slice->space)
            system->store.levels[level][slice->first] =
                old->store.levels[level][old->slices[field->index].first];
        brio_system_hang(system, field, level);
    }
}

/* Puts the moving nodes where they were at each past time: on the exact boundary, not the old cells'. */
static bool replace_moving_nodes(BrioSystem *system, const BrioMesh *mesh, GError **error)
{
    BrioStore *store = &system->store;
    BrioMoment *now = &system->model->clock->now;
    const BrioMoment present = *now;
    bool placed = true;
    for (int level = 0; placed && level < MAX(store->level_count - 2, 1); level++) {
        double *kept = store->levels[0];
        for (guint i = 0; level && i < system->model->meshes->len; i++) {
            const BrioSlice *slice =
                &system->slices[((BrioMesh *)system->model->meshes->pdata[i])->reference->index];
            memcpy(store->levels[level] + slice->first, kept + slice->first, slice->count * sizeof(double));
        }
        store->levels[0] = store->levels[level];
        placed = brio_system_place_moving(system, mesh, false, error);
        store->levels[0] = kept;
        now->time = MAX(now->time - present.steps[level], system->model->clock->earliest);
    }
    *now = present;
    return placed;
}

bool brio_system_transfer(BrioSystem *system, const BrioSystem *old, GError **error)
{
    const BrioModel *model = system->model;
    BRIO_TIMED(&model->host.workplace->report, BRIO_PHASE_MESH);
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioField *field = model->fields->pdata[i];
        if (field->components && field->kind != BRIO_FIELD_REFERENCE)
            transfer_field(system, old, field);
    }
    brio_system_freeze(system);
    for (guint i = 0; i < model->meshes->len; i++) {
        const BrioMesh *mesh = model->meshes->pdata[i];
        if (mesh->position != mesh->reference && !replace_moving_nodes(system, mesh, error))
            return false;
    }
    brio_system_weigh_history(system);
    return true;
}
