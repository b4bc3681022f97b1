/* Where nodes lie: on their macro elements at first, and then where the node update puts them. */
#include "system/probe.h"

#include <brio/node-update.h>

#include <string.h>

typedef struct {
    brio_node abi;
    const BrioMesh *mesh;
    int root;
    double local[3]; /* in the root */
} Node;

static brio_status place_on_macro_element(const BrioMesh *mesh, brio_tape *tape, int root,
                                          const double local[3], brio_tracked *position)
{
    const brio_mesh *functions = mesh->instance->functions;
    const brio_status status =
        functions->position(mesh->instance->self, tape, mesh->coarse->origins[root], local, position);
    if (status != BRIO_OK)
        brio_instance_check_tape(mesh->instance, status, (BrioTape *)tape);
    return status;
}

static brio_status on_macro_element(const brio_node *abi, brio_tape *tape, brio_tracked *position)
{
    const Node *node = (const Node *)abi;
    return place_on_macro_element(node->mesh, tape, node->root, node->local, position);
}

static int in_region(const brio_node *abi, const char *name)
{
    const Node *node = (const Node *)abi;
    const BrioPart *region = brio_coarse_region(node->mesh->coarse, name);
    return region ? region->members[node->root] : -1;
}

/* For an element whose nodes are derivatives: each cell's length along each axis. */
static bool measure_extents(BrioSystem *system, const BrioMesh *mesh, GError **error)
{
    BrioLayer *layer = &system->layers[mesh->index];
    const brio_shape *shape = &mesh->coarse->cell.shape;
    if (!layer->extents)
        layer->extents = g_malloc0_n(layer->forest->cell_count, sizeof *layer->extents);
    for (int cell = 0; cell < layer->forest->cell_count; cell++) {
        const BrioAffine to_root = brio_forest_map_to_root(layer->forest, cell);
        brio_tracked corners[BRIO_MAX_VERTICES][3] = {{{0}}};
        for (int v = 0; v < shape->vertex_count; v++) {
            double local[3];
            brio_affine_apply(&to_root, shape->vertices[v], local);
            place_on_macro_element(mesh, &system->tape.abi, brio_forest_leaf(layer->forest, cell)->root,
                                   local, corners[v]);
        }
        for (int k = 0; k < mesh->coarse->dim; k++) {
            const double extent = layer->extents[cell][k] =
                corners[shape->vertex_count - 1][k].value - corners[0][k].value;
            for (int v = 0; v < shape->vertex_count; v++)
                if (fabs(corners[v][k].value - corners[0][k].value - extent * shape->vertices[v][k]) >
                    1e-8 * fabs(extent))
                    return brio_refuse(
                        error, mesh->section->place,
                        "an element with derivatives at its nodes needs cells that line up with the axes. "
                        "Use a box of coordinates, and give it its form with \"shape\".");
        }
    }
    return true;
}

static bool needs_extents(const BrioModel *model, const BrioMesh *mesh)
{
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioField *field = model->fields->pdata[i];
        if (field->mesh == mesh && field->basis && field->basis->has_derivatives)
            return true;
    }
    return false;
}

bool brio_system_place_reference(BrioSystem *system, const BrioMesh *mesh, GError **error)
{
    const BrioField *field = mesh->reference;
    const BrioSpace *space = system->slices[field->index].space;
    BrioAffine to_root = brio_identity;
    for (int node = 1; node < space->node_count && !system->tape.error; node++) {
        const int cell = space->owner_cells[node];
        if (node == 1 || cell != space->owner_cells[node - 1])
            to_root = brio_forest_map_to_root(space->forest, cell);
        double local[3];
        brio_tracked position[3] = {{0}};
        brio_affine_apply(&to_root, space->basis->abi.nodes[space->owner_nodes[node]].local, local);
        place_on_macro_element(mesh, &system->tape.abi, brio_forest_leaf(space->forest, cell)->root, local,
                               position);
        for (int k = 0; k < field->components; k++) {
            system->store.levels[0][brio_value_index(system, field, node, k)] = position[k].value;
            if (!isfinite(position[k].value) && !system->tape.error)
                return brio_refuse(error, mesh->section->place,
                                   "a node of the mesh is at %g. Check the formulas that shape it.",
                                   position[k].value);
        }
    }
    return brio_tape_check(&system->tape, error) &&
           (!needs_extents(system->model, mesh) || measure_extents(system, mesh, error));
}

static void place_node(BrioSystem *system, const BrioMesh *mesh, int index, brio_tracked position[3])
{
    const BrioSpace *space = system->slices[mesh->position->index].space;
    const BrioPlace place = brio_node_place(space, index);
    const BrioAffine to_root = brio_forest_map_to_root(space->forest, place.cell);
    Node node = {{sizeof(brio_node), mesh->position->components, {0}, on_macro_element, in_region},
                 mesh,
                 brio_forest_leaf(space->forest, place.cell)->root,
                 {0}};
    brio_affine_apply(&to_root, place.local, node.local);
    memcpy(node.abi.reference, system->store.levels[0] + brio_value_index(system, mesh->reference, index, 0),
           node.abi.dim * sizeof(double));
    const brio_node_update *functions = mesh->motion->functions;
    const brio_status status = functions->place(mesh->motion->self, &system->tape.abi, &node.abi, position);
    brio_instance_check_tape(mesh->motion, status, &system->tape);
}

/* Computes all of a node's coordinates at once, and settles those that are still the motion's. */
static brio_tracked follow_motion(BrioTape *tape, const BrioDependent *dependent)
{
    BrioSystem *system = tape->system;
    const BrioField *field = dependent->field;
    const int offset = dependent->value - system->slices[field->index].first;
    const int component = offset % field->components;
    brio_tracked position[3] = {{0}};
    place_node(system, field->mesh, offset / field->components, position);
    for (int k = 0; k < field->components; k++) {
        const int value = dependent->value - component + k;
        const BrioDependent *sibling = brio_store_dependent(&system->store, value);
        if (k != component && sibling && sibling->rule == follow_motion)
            brio_store_settle(&system->store, value, position[k]);
    }
    return position[component];
}

bool brio_system_place_moving(BrioSystem *system, const BrioMesh *mesh, bool all, GError **error)
{
    const BrioField *field = mesh->position;
    const BrioSlice *slice = &system->slices[field->index];
    g_autofree double *placed =
        g_memdup2(system->store.levels[0] + slice->first, slice->count * sizeof(double));
    for (int node = 1; node < slice->space->node_count && !system->tape.error; node++) {
        brio_tracked position[3] = {{0}};
        bool is_known = false;
        for (int k = 0; k < field->components; k++) {
            const BrioDependent *dependent =
                brio_store_dependent(&system->store, brio_value_index(system, field, node, k));
            if (dependent && dependent->rule == brio_probe_rule && !dependent->master_count) {
                placed[node * field->components + k] =
                    dependent->scale * brio_probe_rule(&system->tape, dependent).value;
            } else if (all || (dependent && dependent->rule == follow_motion)) {
                if (!is_known)
                    place_node(system, mesh, node, position);
                is_known = true;
                placed[node * field->components + k] = position[k].value;
            }
        }
    }
    memcpy(system->store.levels[0] + slice->first, placed, slice->count * sizeof(double));
    brio_system_hang(system, field, 0);
    return brio_tape_check(&system->tape, error);
}

static void tie_node(BrioSystem *system, const BrioField *field, int node)
{
    for (int k = 0; k < field->components; k++) {
        const int value = brio_value_index(system, field, node, k);
        if (!brio_store_dependent(&system->store, value))
            brio_store_depend(
                &system->store,
                (BrioDependent){
                    .value = value, .field = field, .changes = true, .rule = follow_motion, .scale = 1},
                NULL);
    }
}

void brio_system_tie_to_motion(BrioSystem *system, const BrioMesh *mesh)
{
    const BrioSpace *space = system->slices[mesh->position->index].space;
    for (int node = 1; !mesh->placed && node < space->node_count; node++)
        tie_node(system, mesh->position, node);
    for (int cell = 0; mesh->placed && cell < space->forest->cell_count; cell++) {
        const unsigned faces = brio_forest_membership(space->forest, mesh->placed, cell);
        for (int face = 0; faces >> face; face++)
            for (int a = 0; faces >> face & 1 && a < space->basis->abi.count; a++)
                if (brio_basis_on_face(space->basis, a, face))
                    tie_node(system, mesh->position, brio_space_nodes(space, cell)[a]);
    }
}
