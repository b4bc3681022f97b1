/* Placing nodes with the plugins of their mesh and of its motion. */
#include "constraints/motion.h"

#include "constraints/pin.h"
#include "state/inputs.h"
#include "state/nodes.h"

#include <brio/node-update.h>

#include <string.h>

/* In a coarse cell's coordinates, a point nearer to a face than this lies on it. */
static const double ON_FACE = 1e-12;

/* A point of the plugin's coarse cells. */
typedef struct {
    brio_node abi;
    const BrioMesh *mesh;
    int root;
    double local[3]; /* in the root */
} Node;

brio_status brio_first_position(const BrioMesh *mesh, brio_tape *tape, int root, const double local[3],
                                brio_tracked *position)
{
    const brio_mesh *plugin = mesh->instance->functions;
    const brio_status status =
        plugin->position(mesh->instance->self, tape, mesh->first_coarse->origins[root], local, position);
    if (status != BRIO_OK)
        brio_instance_check_tape(mesh->instance, status, (BrioTape *)tape);
    return status;
}

brio_status brio_macro_position(const BrioMesh *mesh, brio_tape *tape, int root, const double local[3],
                                brio_tracked *position)
{
    if (!mesh->stored)
        return brio_first_position(mesh, tape, root, local, position);
    double x[3];
    brio_stored_position(mesh->stored, BRIO_MADE_AT, root, local, x);
    for (int k = 0; k < 3; k++)
        position[k] = brio_constant(x[k]);
    return BRIO_OK;
}

static brio_status on_macro_element(const brio_node *abi, brio_tape *tape, brio_tracked *position)
{
    const Node *node = (const Node *)abi;
    return brio_first_position(node->mesh, tape, node->root, node->local, position);
}

static int in_region(const brio_node *abi, const char *name)
{
    const Node *node = (const Node *)abi;
    const BrioSubdomain *region = brio_coarse_region(node->mesh->first_coarse, name);
    return region ? region->members[node->root] : -1;
}

/* Where a point of a cell lies, given the map to the cell's root. */
static void place_point(BrioEvaluation *evaluation, const BrioMesh *mesh, int cell, const BrioAffine *to_root,
                        const double local[3], double *x)
{
    const int root = brio_forest_leaf(brio_layout_forest(evaluation->layout, mesh), cell)->root;
    double in_root[3];
    brio_tracked position[3] = {{0}};
    brio_affine_apply(to_root, local, in_root);
    brio_macro_position(mesh, &evaluation->tape.abi, root, in_root, position);
    for (int k = 0; k < mesh->coarse->dim; k++)
        x[k] = position[k].value;
}

static bool fit_transform(BrioEvaluation *evaluation, const BrioMesh *mesh, const BrioElement *element,
                          GError **error)
{
    const BrioLayer *layer = &evaluation->layout->layers[mesh->index];
    if (!g_hash_table_contains(layer->transforms, element))
        g_hash_table_insert(layer->transforms, (gpointer)element,
                            brio_transform_new(element, layer->forest->cell_count));
    for (int cell = 0; cell < layer->forest->cell_count; cell++) {
        const BrioAffine to_root = brio_forest_map_to_root(layer->forest, cell);
        double corners[BRIO_MAX_VERTICES][3];
        for (int v = 0; v < mesh->coarse->shapes->shape.vertex_count; v++)
            place_point(evaluation, mesh, cell, &to_root, mesh->coarse->shapes->shape.vertices[v],
                        corners[v]);
        if (!brio_transform_fit(g_hash_table_lookup(layer->transforms, element), cell, mesh->coarse->dim,
                                corners, error))
            return brio_blame(error, mesh->section->location, NULL);
    }
    return true;
}

bool brio_place_reference(BrioEvaluation *evaluation, const BrioMesh *mesh, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, mesh->reference);
    BrioAffine to_root = brio_identity;
    for (int node = 1; node < space->node_count; node++) {
        const BrioCellPoint point = brio_space_node_point(space, node);
        if (node == 1 || point.cell != space->owner_cells[node - 1])
            to_root = brio_forest_map_to_root(space->forest, point.cell);
        double x[3];
        place_point(evaluation, mesh, point.cell, &to_root, point.local, x);
        if (!brio_tape_check(&evaluation->tape, error))
            return false;
        for (int k = 0; k < mesh->coarse->dim; k++) {
            evaluation->state->values[brio_layout_dof(evaluation->layout, mesh->reference, node, k)] = x[k];
            if (!isfinite(x[k]))
                return brio_refuse(error, mesh->section->location,
                                   "a node of the mesh is at %g. Check the formulas that shape it.", x[k]);
        }
    }
    GHashTableIter elements;
    g_hash_table_iter_init(&elements, mesh->elements);
    for (BrioElement *element; g_hash_table_iter_next(&elements, NULL, (gpointer *)&element);)
        if (element->has_derivatives && !fit_transform(evaluation, mesh, element, error))
            return false;
    return true;
}

void brio_place_origin(BrioEvaluation *evaluation, const BrioMesh *mesh)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, mesh->origin);
    for (int node = 1; node < space->node_count; node++) {
        BrioCellPoint point = brio_space_node_point(space, node);
        const BrioAffine to_root = brio_forest_map_to_root(space->forest, point.cell);
        double x[3];
        brio_affine_apply(&to_root, point.local, point.local);
        brio_stored_position(mesh->stored, BRIO_BEGAN_AT, brio_forest_leaf(space->forest, point.cell)->root,
                             point.local, x);
        memcpy(evaluation->state->values + brio_layout_dof(evaluation->layout, mesh->origin, node, 0), x,
               mesh->dim * sizeof(double));
    }
}

void brio_pull_back_reference(BrioEvaluation *evaluation, const BrioMesh *mesh, double *sums)
{
    const BrioLayout *layout = evaluation->layout;
    const BrioSlice *slice = brio_layout_slice(layout, mesh->reference);
    const int dim = mesh->coarse->dim;
    double *by_nodes = sums + brio_dof_input(layout, 0, slice->first);
    brio_space_gather_hanging(slice->space, dim, by_nodes);
    BrioAffine to_root = brio_identity;
    for (int node = 1; node < slice->space->node_count; node++) {
        BrioCellPoint point = brio_space_node_point(slice->space, node);
        if (node == 1 || point.cell != slice->space->owner_cells[node - 1])
            to_root = brio_forest_map_to_root(slice->space->forest, point.cell);
        brio_affine_apply(&to_root, point.local, point.local);
        brio_tracked position[3] = {{0}};
        brio_macro_position(mesh, &evaluation->tape.abi,
                            brio_forest_leaf(slice->space->forest, point.cell)->root, point.local, position);
        for (int k = 0; k < dim; k++)
            brio_add_gradient(sums, by_nodes[node * dim + k], position[k]);
    }
}

/* Takes a point of a mesher's cells to the plugin's. One on the outside stays on it, though it is a vertex of
 * a cell that has no face there. */
static bool anchor(Node *node)
{
    const BrioMesh *mesh = node->mesh;
    const BrioCell *cell = brio_coarse_cell(mesh->coarse, node->root);
    brio_stored_position(mesh->stored, BRIO_BEGAN_AT, node->root, node->local, node->abi.reference);
    bool is_outer = mesh->placed != NULL;
    for (int face = 0; face < cell->shape.face_count; face++)
        is_outer |= brio_coarse_neighbour(mesh->coarse, node->root, face) < 0 &&
                    fabs(brio_face_height(cell, face, node->local)) < ON_FACE;
    BrioCellPoint found;
    if (!brio_anchors_find(mesh->anchors, node->abi.reference, is_outer, &found))
        return false;
    node->root = found.cell;
    memcpy(node->local, found.local, sizeof node->local);
    return true;
}

static void ask_motion(BrioEvaluation *evaluation, Node *node, brio_tracked position[3])
{
    BrioInstance *motion = node->mesh->motion;
    const brio_node_update *plugin = motion->functions;
    const brio_status status = plugin->place(motion->self, &evaluation->tape.abi, &node->abi, position);
    brio_instance_check_tape(motion, status, &evaluation->tape);
}

static void move_node(BrioEvaluation *evaluation, const BrioMesh *mesh, int index, brio_tracked position[3])
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, mesh->position);
    const BrioCellPoint point = brio_space_node_point(space, index);
    const BrioAffine to_root = brio_forest_map_to_root(space->forest, point.cell);
    Node node = {.abi = {sizeof(brio_node), mesh->coarse->dim, {0}, on_macro_element, in_region},
                 .mesh = mesh,
                 .root = brio_forest_leaf(space->forest, point.cell)->root};
    brio_affine_apply(&to_root, point.local, node.local);
    for (int k = 0; k < node.abi.dim; k++)
        node.abi.reference[k] =
            evaluation->state->values[brio_layout_dof(evaluation->layout, mesh->reference, index, k)];
    if (mesh->stored && !anchor(&node)) {
        GError *error = NULL;
        brio_give_up(
            &error,
            "a node that %s places cannot be traced back to the first mesh. Remesh with smaller cells.",
            mesh->section->title);
        position[0] = position[1] = position[2] = brio_tape_fail(&evaluation->tape, error);
        return;
    }
    ask_motion(evaluation, &node, position);
}

void brio_moved_position(BrioEvaluation *evaluation, const BrioMesh *mesh, int root, const double local[3],
                         brio_tracked position[3])
{
    Node node = {{sizeof(brio_node), mesh->coarse->dim, {0}, on_macro_element, in_region},
                 mesh,
                 root,
                 {local[0], local[1], local[2]}};
    brio_first_position(mesh, &evaluation->tape.abi, root, local, position);
    for (int k = 0; k < node.abi.dim; k++)
        node.abi.reference[k] = position[k].value;
    ask_motion(evaluation, &node, position);
}

/* A node that an equation moves only starts where the motion has it, so the motion need not know it. */
static void guess_node(BrioEvaluation *evaluation, const BrioMesh *mesh, int node, brio_tracked position[3])
{
    if (!mesh->stored)
        move_node(evaluation, mesh, node, position);
    if (!mesh->stored && !evaluation->tape.error &&
        isfinite(position[0].value + position[1].value + position[2].value))
        return;
    g_clear_error(&evaluation->tape.error);
    for (int k = 0; k < mesh->coarse->dim; k++)
        position[k].value =
            evaluation->state->values[brio_layout_dof(evaluation->layout, mesh->reference, node, k)];
}

/* Computes all of a node's coordinates at once, and settles those that are still the motion's. */
static brio_tracked follow_motion(BrioTape *tape, const BrioConstraint *constraint)
{
    BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    const BrioField *field = constraint->field;
    const int offset = constraint->dof - brio_layout_slice(evaluation->layout, field)->first;
    const int component = offset % field->components;
    brio_tracked position[3] = {{0}};
    move_node(evaluation, field->mesh, offset / field->components, position);
    for (int k = 0; k < field->components; k++) {
        const BrioConstraint *sibling =
            brio_layout_constraint(evaluation->layout, constraint->dof - component + k);
        if (k != component && sibling && sibling->function == follow_motion)
            brio_settle_dof(evaluation, sibling->dof, position[k]);
    }
    return position[component];
}

bool brio_place_moving(BrioEvaluation *evaluation, const BrioMesh *mesh, bool all, GError **error)
{
    const BrioField *field = mesh->position;
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
    g_autofree double *placed =
        g_memdup2(evaluation->state->values + slice->first, slice->count * sizeof(double));
    for (int node = 1; node < slice->space->node_count && !evaluation->tape.error; node++) {
        brio_tracked position[3] = {{0}};
        bool is_known = false;
        bool is_placed = false;
        for (int k = 0; k < field->components; k++) {
            const int dof = brio_layout_dof(evaluation->layout, field, node, k);
            const BrioConstraint *constraint = brio_layout_constraint(evaluation->layout, dof);
            const bool follows = constraint && constraint->function == follow_motion;
            if (constraint && constraint->function == brio_follow_formula && constraint->master_count == 0) {
                placed[dof - slice->first] =
                    constraint->scale * brio_follow_formula(&evaluation->tape, constraint).value;
            } else if (all || follows) {
                if (follows ? !is_placed : !is_known && !mesh->placed)
                    move_node(evaluation, mesh, node, position);
                else if (!is_known && !evaluation->tape.error)
                    guess_node(evaluation, mesh, node, position);
                is_placed |= follows;
                is_known = true;
                placed[dof - slice->first] = position[k].value;
            }
        }
    }
    memcpy(evaluation->state->values + slice->first, placed, slice->count * sizeof(double));
    brio_interpolate_hanging(evaluation->layout, field, evaluation->state->values);
    return brio_tape_check(&evaluation->tape, error);
}

static void constrain_node(BrioLayout *layout, const BrioField *field, int node)
{
    BrioConstraint constraint = {.field = field, .changes = true, .function = follow_motion, .scale = 1};
    for (int k = 0; k < field->components; k++) {
        constraint.dof = brio_layout_dof(layout, field, node, k);
        if (!brio_layout_constraint(layout, constraint.dof))
            brio_layout_constrain(layout, constraint, NULL);
    }
}

void brio_constrain_motion(BrioLayout *layout, const BrioMesh *mesh)
{
    const BrioSpace *space = brio_layout_space(layout, mesh->position);
    for (int node = 1; !mesh->placed && node < space->node_count; node++)
        constrain_node(layout, mesh->position, node);
    for (int cell = 0; mesh->placed && cell < space->forest->cell_count; cell++) {
        const unsigned faces = brio_forest_membership(space->forest, mesh->placed, cell);
        const BrioBasis *basis = brio_space_basis(space, cell);
        for (int face = 0; faces >> face; face++)
            for (int a = 0; a < basis->abi.count; a++)
                if (brio_has_bit(faces, face) && brio_basis_on_face(basis, a, face))
                    constrain_node(layout, mesh->position, brio_space_nodes(space, cell)[a]);
    }
}
